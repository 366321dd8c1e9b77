import { FIRST_RETRY_MS, MAX_RETRY_MS } from '../limits.ts';

/** Doubles with each failure. The jitter keeps senders from all returning at the same moment. */
export function backoffAfter(failures: number, maxMs: number = MAX_RETRY_MS): number {
  return Math.min(maxMs, FIRST_RETRY_MS * 2 ** failures) * (0.5 + Math.random() / 2);
}
