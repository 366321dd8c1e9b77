import { MAX_QUEUE_BYTES } from '../../limits.ts';
import type { Look } from '../../settings/look.ts';
import type { QueueSettings } from '../node/protocol.ts';
import type { Fate, Tally } from '../node/tally.ts';
import { Batch } from './batch.ts';

/** One logger's records that no collector has taken yet, oldest first. */
export class Queue {
  readonly settings: QueueSettings;
  readonly tally: Tally;
  readonly batches: Batch[] = [];
  /** How many records have ever been added. */
  received = 0;
  /** How many records have left neither delivered nor printed. */
  lost = 0;
  /** The place after the last record that the console has shown. */
  printedUpTo = 0;
  /** For the records that are added from now on. */
  look: Look;
  #count = 0;
  #byteLength = 0;

  constructor(settings: QueueSettings, tally: Tally) {
    this.settings = settings;
    this.tally = tally;
    this.look = settings.look;
  }

  get isHeavy(): boolean {
    return this.#byteLength >= MAX_QUEUE_BYTES;
  }

  append(source: Uint8Array, start: number, length: number): void {
    let batch = this.batches.at(-1);
    if (
      !batch ||
      batch.isSealed ||
      batch.isFull ||
      batch.count >= this.settings.capacity ||
      batch.look !== this.look
    ) {
      batch = new Batch(this.received, this.look);
      this.batches.push(batch);
    }
    const before = batch.byteLength;
    batch.append(source, start, length);
    if (this.settings.console === 'always' && !this.tally.isEchoLost) batch.printed = batch.count;
    this.received++;
    this.#count++;
    this.#byteLength += batch.byteLength - before;
    if (this.isHeavy) this.tally.setHeavy(true);
  }

  /** Notes that the record at `index` is safe somewhere else, so that the console need not print it. */
  markShown(index: number): void {
    const batch = this.batches.findLast(({ first }) => first <= index);
    if (batch && index < batch.first + batch.count)
      batch.printed = Math.max(batch.printed, index - batch.first + 1);
  }

  /** The next batch to send. Only full ones overtake each other, so order is kept unless there is a backlog. */
  next(): Batch | undefined {
    const batch = this.batches.find(({ isInFlight }) => !isInFlight);
    return batch?.isFull || !this.batches.some(({ isInFlight }) => isInFlight) ? batch : undefined;
  }

  /** Removes a batch, of which a collector may have `rejected` some without saying which. */
  settle(batch: Batch, fate: Fate, rejected = 0): void {
    this.#replace(batch, []);
    const unprinted = batch.count - batch.printed;
    this.lost += fate === 'delivered' ? Math.min(rejected, unprinted) : unprinted;
    if (rejected > 0) this.tally.settle('rejected', rejected);
    this.tally.settle(fate, batch.count - rejected);
  }

  /** Puts two batches in the place of one, and returns the first. */
  split(batch: Batch, index: number): Batch {
    const head = batch.slice(0, index);
    this.#replace(batch, [head, batch.slice(index, batch.count)]);
    return head;
  }

  /** Drops the oldest waiting records until the rest are within the limits, and returns how many. */
  trim(): number {
    if (this.settings.overflow !== 'drop') return 0;
    if (this.#count <= this.settings.capacity && !this.isHeavy) return 0;
    const waiting = this.batches.filter(({ isInFlight }) => !isInFlight);
    const excess = waiting.reduce((sum, { count }) => sum + count, 0) - this.settings.capacity;
    let dropped = 0;
    for (const batch of waiting) {
      if (dropped >= excess && !this.isHeavy) break;
      // A batch that was sent once may have been stored. Part of it, under a new key, could be stored twice.
      const goesWhole = batch.isSealed || this.isHeavy || batch.count <= excess - dropped;
      const victim = goesWhole ? batch : this.split(batch, excess - dropped);
      this.settle(victim, 'dropped');
      dropped += victim.count;
    }
    return dropped;
  }

  /** The batches that hold any of the first `mark` records. */
  before(mark: number): Batch[] {
    return this.batches.filter(({ first }) => first < mark);
  }

  #replace(batch: Batch, parts: Batch[]): void {
    this.batches.splice(this.batches.indexOf(batch), 1, ...parts);
    if (parts.length > 0) return;
    this.#count -= batch.count;
    this.#byteLength -= batch.byteLength;
    this.tally.setHeavy(this.isHeavy);
  }
}
