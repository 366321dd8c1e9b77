import { setTimeout } from 'node:timers/promises';

/** Waits for `ms`, or less when `signal` aborts. It never rejects. */
export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  if (ms > 0) await setTimeout(ms, undefined, { signal }).catch(() => {});
}
