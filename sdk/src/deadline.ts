import { after } from './node/timers.ts';

/** Gives the answer, or false if the time runs out first. */
export function within(timeoutMs: number, answer: Promise<boolean>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const cancel = after(timeoutMs, () => resolve(false), { keepsAlive: true });
    answer.finally(cancel).then(resolve, reject);
  });
}
