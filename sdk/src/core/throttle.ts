import { atExit } from '../platform/node/at-exit.ts';

/** Limits how often the latest state of something is sent. The last one always is: by a timer, a flush or the exit. */
export class Throttle {
  readonly #send: () => void;
  readonly #intervalMs: number;
  readonly #waiting: Set<Throttle>;
  #sentAtMs = Number.NEGATIVE_INFINITY;
  #cancel: (() => void) | undefined;

  /** It is in `waiting` while it holds something back. */
  constructor(send: () => void, intervalMs: number, waiting: Set<Throttle>) {
    this.#send = send;
    this.#intervalMs = intervalMs;
    this.#waiting = waiting;
  }

  /** Sends now if it is time. The clock is read here because a busy thread runs no timers. */
  request(): void {
    if (performance.now() - this.#sentAtMs >= this.#intervalMs) this.sendNow();
    else this.defer();
  }

  /** Sends after the interval. */
  defer(): void {
    if (this.#waiting.has(this)) return;
    this.#waiting.add(this);
    const send = () => this.sendNow();
    const timer = setTimeout(send, this.#intervalMs);
    // In a browser a timer is a number.
    timer.unref?.();
    const forget = atExit(send);
    this.#cancel = () => {
      clearTimeout(timer);
      forget();
    };
  }

  sendNow(): void {
    this.#cancel?.();
    this.#cancel = undefined;
    this.#waiting.delete(this);
    this.#sentAtMs = performance.now();
    try {
      this.#send();
    } catch {
      // Only `overflow: 'raise'` throws, after counting the record as dropped, and a timer has nobody to tell.
    }
  }
}
