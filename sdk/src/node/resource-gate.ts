import { BATCH_RECORDS, STALL_MS } from '../limits.ts';
import type { Resource } from '../otel/readable-record.ts';

/**
 * Holds back a program's first records while its resource detectors are at work, so that they get the whole
 * resource. A slow detector, a flood of records or the program's exit opens it early.
 */
export class ResourceGate {
  readonly #held: (() => void)[] = [];
  readonly #open = () => this.open();
  #timer: NodeJS.Timeout | undefined;
  #onOpen: (() => void) | undefined;
  /** Resolves once nothing is held any more. */
  readonly opened: Promise<void>;

  constructor(resource: Resource) {
    this.opened = new Promise((resolve) => {
      this.#onOpen = resolve;
    });
    if (resource.asyncAttributesPending && resource.waitForAsyncAttributes) {
      this.#timer = setTimeout(this.#open, STALL_MS).unref();
      process.prependListener('exit', this.#open);
      resource.waitForAsyncAttributes().then(this.#open, this.#open);
    } else {
      this.open();
    }
  }

  get isOpen(): boolean {
    return this.#onOpen === undefined;
  }

  hold(release: () => void): void {
    if (this.#held.push(release) >= BATCH_RECORDS || this.isOpen) this.open();
  }

  open(): void {
    clearTimeout(this.#timer);
    process.off('exit', this.#open);
    this.#onOpen?.();
    this.#onOpen = undefined;
    for (const release of this.#held.splice(0)) release();
  }
}
