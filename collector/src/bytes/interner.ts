import { ByteWriter } from '@lanner/protocol/protobuf';
import { hashBytes, scramble } from './hash.ts';
import { IntList } from './int-list.ts';
import type { Spans } from './spans.ts';

/** From this length on, strings are hashed and compared four bytes at a time. */
const WORDWISE_BYTES = 12;

interface View {
  bytes: Uint8Array;
  words: DataView;
}

function viewOf(bytes: Uint8Array, last: View | undefined): View {
  return last?.bytes === bytes
    ? last
    : { bytes, words: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
}

/** Numbers distinct byte strings in order of first appearance, without making a JavaScript string of any. */
export class Interner {
  readonly #content = new ByteWriter();
  readonly #starts = new IntList(16);
  readonly #ends = new IntList(16);
  readonly #hashes = new IntList(16);
  /** What came after each string last time. Records repeat their keys in order, so this spares most hashing. */
  readonly #followers = new IntList(16);
  #last = -1;
  #contentView: View | undefined;
  #sourceView: View | undefined;
  /** Open addressing. A slot holds a code plus one, or 0. */
  #slots = new Int32Array(16);

  get size(): number {
    return this.#starts.length;
  }

  intern(source: Uint8Array, start = 0, end: number = source.length): number {
    const last = this.#last;
    const guess = last < 0 ? -1 : this.#followers.items[last];
    const code =
      guess >= 0 && this.#equals(guess, source, start, end) ? guess : this.#find(source, start, end);
    if (last >= 0) this.#followers.items[last] = code;
    this.#last = code;
    return code;
  }

  entries(): Spans {
    return { bytes: this.#content.view(), starts: this.#starts.view(), ends: this.#ends.view() };
  }

  #find(source: Uint8Array, start: number, end: number): number {
    const hash =
      scramble(
        end - start < WORDWISE_BYTES ? hashBytes(source, start, end) : this.#hashWords(source, start, end),
      ) >>> 2;
    const mask = this.#slots.length - 1;
    let slot = hash & mask;
    for (; this.#slots[slot] !== 0; slot = (slot + 1) & mask) {
      const code = this.#slots[slot] - 1;
      if (this.#hashes.items[code] === hash && this.#equals(code, source, start, end)) return code;
    }
    this.#starts.push(this.#content.length);
    this.#content.raw(source, start, end);
    this.#ends.push(this.#content.length);
    this.#hashes.push(hash);
    this.#followers.push(-1);
    this.#slots[slot] = this.size;
    if (this.size * 2 > mask) this.#grow();
    return this.size - 1;
  }

  /** The last word overlaps the one before it, so that no bytes are left over. */
  #hashWords(source: Uint8Array, start: number, end: number): number {
    this.#sourceView = viewOf(source, this.#sourceView);
    const { words } = this.#sourceView;
    let hash = words.getInt32(end - 4, true) ^ (end - start);
    for (let at = start; at + 4 < end; at += 4) {
      hash = Math.imul(hash, 0x9e3779b1);
      hash = ((hash << 13) | (hash >>> 19)) ^ words.getInt32(at, true);
    }
    return hash;
  }

  #equals(code: number, source: Uint8Array, start: number, end: number): boolean {
    const content = this.#content.bytes;
    let at = this.#starts.items[code];
    if (this.#ends.items[code] - at !== end - start) return false;
    let from = start;
    if (end - start >= WORDWISE_BYTES) {
      this.#contentView = viewOf(content, this.#contentView);
      this.#sourceView = viewOf(source, this.#sourceView);
      const [ours, theirs] = [this.#contentView.words, this.#sourceView.words];
      for (; from + 4 <= end; from += 4, at += 4)
        if (ours.getInt32(at, true) !== theirs.getInt32(from, true)) return false;
    }
    for (; from < end; from++, at++) if (content[at] !== source[from]) return false;
    return true;
  }

  #grow(): void {
    const slots = new Int32Array(this.#slots.length * 4);
    const mask = slots.length - 1;
    for (let code = 0; code < this.size; code++) {
      let slot = this.#hashes.items[code] & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = code + 1;
    }
    this.#slots = slots;
  }
}
