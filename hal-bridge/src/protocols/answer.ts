import { BoardError } from '../link/errors.ts';

/** The longest exchange takes 45 ms on the wire. */
export const ANSWER_TIMEOUT_MS = 500;

/** After the host itself has stalled, its timers run before it reads what has arrived meanwhile. */
const GRACE_MS = 50;

/** Waits for `listen` to call back. `listen` gives the function that stops it. */
export function awaitAnswer<T>(
  ended: AbortSignal,
  listen: (answer: (value: T) => void) => () => void,
  timeoutMs: number = ANSWER_TIMEOUT_MS,
): Promise<T> {
  return new Promise((resolve, reject) => {
    ended.throwIfAborted();
    const finish = (settle: () => void): void => {
      clearTimeout(timer);
      ended.removeEventListener('abort', onEnd);
      stop();
      settle();
    };
    const onEnd = (): void => finish(() => reject(ended.reason));
    const giveUp = (): void =>
      finish(() =>
        reject(
          new BoardError(
            'timeout',
            `The board did not answer in ${timeoutMs} ms. Check its cable and power.`,
          ),
        ),
      );
    let timer = setTimeout(() => {
      timer = setTimeout(giveUp, GRACE_MS);
    }, timeoutMs);
    ended.addEventListener('abort', onEnd);
    const stop = listen((value) => queueMicrotask(() => finish(() => resolve(value))));
  });
}
