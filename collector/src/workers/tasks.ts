import { reclaim } from '../bytes/reclaim.ts';
import { loadZstd } from '../bytes/zstd.ts';
import { encodeRequests } from '../forward/encode-requests.ts';
import { matchBatch } from '../query/match-batch.ts';
import { renderBlock } from '../query/render.ts';
import { scanBlocks } from '../query/scan-blocks.ts';
import { mergeTemplates } from '../query/summaries/merge-templates.ts';
import { prepareRequest } from '../receive/prepare.ts';
import { mergeBlocks } from '../store/merge.ts';
import { reindexBlock } from '../store/reindex.ts';
import { sealBatch } from '../store/seal.ts';

/** The work that runs off the event loop. Each task is a pure function of data that can be cloned. */
const tasks = {
  prepareRequest,
  sealBatch,
  mergeBlocks,
  reindexBlock,
  scanBlocks,
  renderBlock,
  matchBatch,
  mergeTemplates,
  encodeRequests,
};

export type TaskName = keyof typeof tasks;
export type TaskInput<Name extends TaskName> = Parameters<(typeof tasks)[Name]>[0];
export type TaskOutput<Name extends TaskName> = ReturnType<(typeof tasks)[Name]>;

const LONG_TASK_MS = 10;

void loadZstd();

/** The entry point of a worker thread. */
export default async function runTask({ name, input }: { name: TaskName; input: never }): Promise<unknown> {
  await loadZstd();
  const start = performance.now();
  const output = tasks[name](input);
  // Once the output has been sent, when nothing of the task is left alive.
  if (performance.now() - start > LONG_TASK_MS) setImmediate(reclaim);
  return output;
}
