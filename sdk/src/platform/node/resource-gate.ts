import type { Resource } from '../../export/readable-record.ts';
import { BATCH_RECORDS, STALL_MS } from '../../limits.ts';
import { atExit } from './at-exit.ts';
import { after } from './timers.ts';

/**
 * Holds back a program's first records while its resource detectors are at work, so that they get the whole
 * resource. A slow detector, a flood of records or the program's exit opens it early.
 */
export class ResourceGate {
  readonly #held: (() => void)[] = [];
  readonly #open = () => this.open();
  #cancelTimer: (() => void) | undefined;
  #cancelAtExit: (() => void) | undefined;
  #onOpen: (() => void) | undefined;
  /** Resolves once nothing is held any more. */
  readonly opened: Promise<void>;

  constructor(resource: Resource) {
    this.opened = new Promise((resolve) => {
      this.#onOpen = resolve;
    });
    if (resource.asyncAttributesPending && resource.waitForAsyncAttributes) {
      this.#cancelTimer = after(STALL_MS, this.#open);
      this.#cancelAtExit = atExit(this.#open);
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
    this.#cancelTimer?.();
    this.#cancelAtExit?.();
    this.#onOpen?.();
    this.#onOpen = undefined;
    for (const release of this.#held.splice(0)) release();
  }
}
