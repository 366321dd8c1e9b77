import type { Writer } from '../../export/writer.ts';
import { GATHER_BYTES, RING_BYTES, WORKER_PATIENCE_MS } from '../../limits.ts';

// One thread writes and the worker reads. A frame is a word for the record's length, a word for its
// logger's id, and the record padded to whole words. Head and tail count words and wrap at 2^32.
const RING_WORDS = RING_BYTES / 4;
const GATHER_WORDS = GATHER_BYTES / 4;
const HEADER_WORDS = 2;
/** In place of a length: the next frame is at the start of the ring. */
const WRAP = -1;

// Control words follow the frames, a cache line apart.
const HEAD = 0;
const TAIL = 16;
const READER = 32;
const CONTROL_BYTES = 192;

const AWAKE = 0;
const GATHERING = 1;
const ASLEEP = 2;

export class RingWriter {
  readonly buffer = new SharedArrayBuffer(RING_BYTES + CONTROL_BYTES);
  readonly #words = new Int32Array(this.buffer, 0, RING_WORDS);
  readonly #control = new Int32Array(this.buffer, RING_BYTES);
  #head = 0;
  /** The tail as last seen. The real one is never behind it. */
  #tail = 0;
  #stuckAt: number | undefined;

  /** Waits if the ring is full. Gives false if the worker does not empty it. */
  write(loggerId: number, record: Pick<Writer, 'words' | 'position'>): boolean {
    const size = (record.position + 3) >> 2;
    let at = this.#head & (RING_WORDS - 1);
    const skipped = at + HEADER_WORDS + size > RING_WORDS ? RING_WORDS - at : 0;
    const head = (this.#head + skipped + HEADER_WORDS + size) | 0;
    if (((head - this.#tail) | 0) > RING_WORDS && !this.#waitForRoom(head)) return false;

    const words = this.#words;
    if (skipped > 0) {
      words[at] = WRAP;
      at = 0;
    }
    words[at] = record.position;
    words[at + 1] = loggerId;
    at += HEADER_WORDS;
    const source = record.words;
    // For a typical record, creating the view that `set` needs costs more than this loop.
    if (size > 128) words.set(source.subarray(0, size), at);
    else for (let index = 0; index < size; index++) words[at + index] = source[index];

    const control = this.#control;
    this.#head = head;
    Atomics.store(control, HEAD, head);
    const reader = Atomics.load(control, READER);
    // A stale tail here only wakes the worker early.
    if (reader === ASLEEP || (reader === GATHERING && ((head - control[TAIL]) | 0) > GATHER_WORDS))
      this.wake();
    return true;
  }

  wake(): void {
    Atomics.store(this.#control, READER, AWAKE);
    Atomics.notify(this.#control, READER);
  }

  #waitForRoom(head: number): boolean {
    for (;;) {
      this.#tail = Atomics.load(this.#control, TAIL);
      if (((head - this.#tail) | 0) <= RING_WORDS) return true;
      if (this.#tail === this.#stuckAt) return false;
      this.wake();
      const outcome = Atomics.wait(this.#control, TAIL, this.#tail, WORKER_PATIENCE_MS);
      this.#stuckAt = outcome === 'timed-out' ? this.#tail : undefined;
    }
  }
}

/** Copies a record out of the ring, or gives false to leave it and all after it for later. */
export type Collect = (loggerId: number, bytes: Uint8Array, start: number, length: number) => boolean;

export class RingReader {
  readonly #bytes: Uint8Array;
  readonly #words: Int32Array;
  readonly #control: Int32Array<SharedArrayBuffer>;
  #tail = 0;

  constructor(buffer: SharedArrayBuffer) {
    this.#bytes = new Uint8Array(buffer, 0, RING_BYTES);
    this.#words = new Int32Array(buffer, 0, RING_WORDS);
    this.#control = new Int32Array(buffer, RING_BYTES);
  }

  /** Hands over what has been written so far. Gives true if that was anything. */
  drain(collect: Collect): boolean {
    const head = Atomics.load(this.#control, HEAD);
    const hadRecords = this.#tail !== head;
    while (this.#tail !== head) {
      const at = this.#tail & (RING_WORDS - 1);
      const length = this.#words[at];
      let size = RING_WORDS - at;
      if (length !== WRAP) {
        if (!collect(this.#words[at + 1], this.#bytes, (at + HEADER_WORDS) * 4, length)) break;
        size = HEADER_WORDS + ((length + 3) >> 2);
      }
      this.#tail = (this.#tail + size) | 0;
    }
    Atomics.store(this.#control, TAIL, this.#tail);
    Atomics.notify(this.#control, TAIL);
    return hadRecords;
  }

  /** Resolves after the gathering time or, if `idle`, with the next record. An idle logger costs no CPU. */
  async wait(idle: boolean, gatherMs: number): Promise<void> {
    const state = idle ? ASLEEP : GATHERING;
    Atomics.store(this.#control, READER, state);
    // A record written just before the store above did not see it, and woke nobody.
    const sleeps = idle && Atomics.load(this.#control, HEAD) === this.#tail;
    await Atomics.waitAsync(this.#control, READER, state, sleeps ? undefined : gatherMs).value;
    this.interrupt();
  }

  interrupt(): void {
    Atomics.store(this.#control, READER, AWAKE);
    Atomics.notify(this.#control, READER);
  }
}
