import { randomUUID } from 'node:crypto';
import * as tags from '@lanner/protocol/otlp-tags';
import { writeVarint } from '../../export/writer.ts';
import { BATCH_BYTES, BATCH_RECORDS } from '../../limits.ts';
import type { Look } from '../../settings/look.ts';

/** A tag and the longest length. */
const FIELD_HEADER_BYTES = 6;

/** Consecutive records of one logger, as the `log_records` fields of one request. */
export class Batch {
  /** The place of the first record among all of its logger's records. */
  first: number;
  readonly look: Look;
  /** How many of the records, from the first, have been printed. */
  printed = 0;
  isInFlight = false;
  #key: string | undefined;
  #bytes: Buffer = Buffer.alloc(0);
  /** Where each record starts, and where the last one ends. */
  #offsets = [0];

  constructor(first: number, look: Look) {
    this.first = first;
    this.look = look;
  }

  get count(): number {
    return this.#offsets.length - 1;
  }

  get byteLength(): number {
    return this.#offsets[this.count] - this.#offsets[0];
  }

  get isFull(): boolean {
    return this.count >= BATCH_RECORDS || this.byteLength >= BATCH_BYTES;
  }

  get isSealed(): boolean {
    return this.#key !== undefined;
  }

  /** Fixes the content and returns its idempotency key: a collector knows a repeat only if both are the same. */
  seal(): string {
    this.#key ??= randomUUID();
    return this.#key;
  }

  append(source: Uint8Array, start: number, length: number): void {
    const end = this.#offsets[this.count];
    const needed = end + FIELD_HEADER_BYTES + length;
    if (needed > this.#bytes.length) {
      const grown = Buffer.allocUnsafe(Math.max(needed, Math.min(4 * needed, BATCH_BYTES + 4096)));
      this.#bytes.copy(grown, 0, 0, end);
      this.#bytes = grown;
    }
    const bytes = this.#bytes;
    bytes[end] = tags.GROUP_CHILD;
    const at = writeVarint(bytes, end + 1, length);
    bytes.set(source.subarray(start, start + length), at);
    this.#offsets.push(at + length);
  }

  /** The encoded records from index `from` on. */
  records(from = 0): Buffer {
    return this.#bytes.subarray(this.#offsets[from], this.#offsets[this.count]);
  }

  /** A new, unsealed batch with a copy of the records from `from` up to `to`. */
  slice(from: number, to: number): Batch {
    const part = new Batch(this.first + from, this.look);
    const base = this.#offsets[from];
    part.printed = Math.max(0, Math.min(this.printed, to) - from);
    part.#bytes = Buffer.from(this.#bytes.subarray(base, this.#offsets[to]));
    part.#offsets = this.#offsets.slice(from, to + 1).map((offset) => offset - base);
    return part;
  }
}
