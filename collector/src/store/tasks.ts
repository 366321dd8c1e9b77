import { mergeBlocks } from './merge.ts';
import { reindexBlock } from './reindex.ts';
import { sealBatch } from './seal.ts';

/** What this stage runs in worker threads. */
export const STORE_TASKS = { sealBatch, mergeBlocks, reindexBlock };

export type StoreTasks = typeof STORE_TASKS;
