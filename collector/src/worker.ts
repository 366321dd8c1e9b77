import { reclaim } from './bytes/reclaim.ts';
import { loadZstd } from './bytes/zstd.ts';
import { encodeRequests } from './forward/encode-requests.ts';
import { QUERY_TASKS } from './query/tasks.ts';
import { prepareRequest } from './receive/prepare.ts';
import { RETENTION_TASKS } from './retention/tasks.ts';
import { DESCRIPTIONS } from './signals/index.ts';
import { STORE_TASKS } from './store/tasks.ts';

/** The work that runs off the event loop. `idle` only keeps a thread from ending. */
const tasks = {
  prepareRequest,
  ...STORE_TASKS,
  ...QUERY_TASKS,
  ...RETENTION_TASKS,
  encodeRequests,
  idle() {},
};

export type WorkerTasks = typeof tasks;

const LONG_TASK_MS = 10;

void loadZstd();

/** The entry point of a worker thread. */
export default async function runTask({
  name,
  input,
  signal,
}: {
  name: keyof WorkerTasks;
  input: never;
  signal: keyof typeof DESCRIPTIONS;
}): Promise<unknown> {
  await loadZstd();
  const start = performance.now();
  const output = tasks[name](input, DESCRIPTIONS[signal]);
  // Once the output has been sent, when nothing of the task is left alive.
  if (performance.now() - start > LONG_TASK_MS) setImmediate(reclaim);
  return output;
}
