import type { Showing } from '../../console/screen.ts';
import type { Counts } from '../../record/stats.ts';

const OUTCOMES = { delivered: 0, rejected: 1, dropped: 2, unsent: 3, printed: 4 };
const COUNTER_BYTES = 8 * Object.keys(OUTCOMES).length;

const SETTLED = 0;
const HEAVY = 1;
const ECHO_LOST = 2;

/** The ways in which a record leaves the queue. */
export type Fate = Exclude<keyof typeof OUTCOMES, 'printed'>;

/** A logger's counters, in shared memory: the worker writes them and the logger reads them at any time. */
export class Tally {
  readonly buffer: SharedArrayBuffer;
  readonly #counters: BigInt64Array;
  readonly #queue: Int32Array;

  constructor(buffer = new SharedArrayBuffer(COUNTER_BYTES + 12)) {
    this.buffer = buffer;
    this.#counters = new BigInt64Array(buffer, 0, COUNTER_BYTES / 8);
    this.#queue = new Int32Array(buffer, COUNTER_BYTES);
  }

  get(outcome: keyof typeof OUTCOMES): number {
    return Number(Atomics.load(this.#counters, OUTCOMES[outcome]));
  }

  addTo(counts: Counts): void {
    counts.recordsDelivered += this.get('delivered');
    counts.recordsRejected += this.get('rejected');
    counts.recordsDropped += this.get('dropped');
    counts.recordsUnsent += this.get('unsent');
    counts.recordsPrinted += this.get('printed');
  }

  addPrinted(count: number): void {
    Atomics.add(this.#counters, OUTCOMES.printed, BigInt(count));
  }

  /** Takes note of how a record fared that the logging thread has printed itself. */
  noteEcho(showing: Showing): void {
    if (showing === 'printed') this.addPrinted(1);
    if (showing !== 'hidden') Atomics.store(this.#queue, ECHO_LOST, showing === 'lost' ? 1 : 0);
  }

  get isEchoLost(): boolean {
    return Atomics.load(this.#queue, ECHO_LOST) === 1;
  }

  settle(fate: Fate, count: number): void {
    Atomics.add(this.#counters, OUTCOMES[fate], BigInt(count));
    Atomics.add(this.#queue, SETTLED, count);
    Atomics.notify(this.#queue, SETTLED);
  }

  /** Says whether the queue has reached its limit in bytes. */
  setHeavy(isHeavy: boolean): void {
    Atomics.store(this.#queue, HEAVY, isHeavy ? 1 : 0);
  }

  isFull(written: number, capacity: number): boolean {
    const queued = (written - Atomics.load(this.#queue, SETTLED)) | 0;
    return queued >= capacity || Atomics.load(this.#queue, HEAVY) === 1;
  }

  /** Blocks while the queue is full, but returns now and then so that the caller can look around. */
  waitForRoom(written: number, capacity: number): void {
    const settled = Atomics.load(this.#queue, SETTLED);
    if (this.isFull(written, capacity)) Atomics.wait(this.#queue, SETTLED, settled, 100);
  }
}
