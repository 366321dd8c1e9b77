import { formatSize, Refusal } from '../runtime/refusal.ts';

/** One request's share of the bytes in flight. */
export interface Lease {
  /** Throws a retryable refusal when the budget is spent. */
  grow(bytes: number): void;
  release(): void;
}

/** Bounds the memory that all requests hold together. */
export class Budget {
  readonly #limit: number;
  #used = 0;

  constructor(limit: number) {
    this.#limit = limit;
  }

  get used(): number {
    return this.#used;
  }

  lease(): Lease {
    let held = 0;
    return {
      grow: (bytes) => {
        // A request that is alone always goes through: its own limits bound it, and a retry would fare no better.
        if (this.#used > held && this.#used + bytes > this.#limit) {
          throw new Refusal(
            'busy',
            `Lanner already holds ${formatSize(this.#limit)} of requests. Retry shortly.`,
          );
        }
        held += bytes;
        this.#used += bytes;
      },
      release: () => {
        this.#used -= held;
        held = 0;
      },
    };
  }
}
