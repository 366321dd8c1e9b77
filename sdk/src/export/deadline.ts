/** The platform's timer. It gives a function that cancels it. */
export type After = (delayMs: number, action: () => void, options: { keepsAlive: boolean }) => () => void;

/** Gives the answer, or false if the time runs out first. */
export function within(after: After, timeoutMs: number, answer: Promise<boolean>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const cancel = after(timeoutMs, () => resolve(false), { keepsAlive: true });
    answer.finally(cancel).then(resolve, reject);
  });
}
