import { matchBatch } from './match-batch.ts';
import { renderBlock } from './render.ts';
import { scanBlocks } from './scan-blocks.ts';
import { mergeTemplates } from './summaries/merge-templates.ts';

/** What this stage runs in worker threads. */
export const QUERY_TASKS = { scanBlocks, renderBlock, matchBatch, mergeTemplates };

export type QueryTasks = typeof QUERY_TASKS;
