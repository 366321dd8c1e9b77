// A test may fake `setTimeout`, `node:timers`, `performance` and `process.hrtime`, even before the SDK loads.
// What the SDK waits for happens in real time, so these use none of them.
import { holdOpen } from './keeping-alive.ts';
import { newReply, PENDING, YES } from './protocol.ts';
import { realProcess } from './real-globals.ts';

/** Runs `action` after a delay. Gives a function that cancels that. */
export function after(delayMs: number, action: () => void, { keepsAlive = false } = {}): () => void {
  const cancelled = newReply();
  const release = keepsAlive ? holdOpen() : undefined;
  void Promise.resolve(Atomics.waitAsync(cancelled, 0, PENDING, Math.max(1, delayMs)).value).then(() => {
    release?.();
    if (cancelled[0] === PENDING) action();
  });
  return () => {
    cancelled[0] = YES;
    Atomics.notify(cancelled, 0);
  };
}

export function uptimeMs(): number {
  return realProcess.uptime() * 1000;
}
