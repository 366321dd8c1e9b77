import { hashBytes, scramble } from './hash.ts';
import type { Spans } from './spans.ts';
import { ByteWriter } from './writer.ts';

/** Numbers distinct byte strings in order of first appearance, without making a JavaScript string of any. */
export class Interner {
  readonly #content = new ByteWriter();
  readonly #starts: number[] = [];
  readonly #ends: number[] = [];
  readonly #hashes: number[] = [];
  /** Open addressing. A slot holds a code plus one, or 0. */
  #slots = new Int32Array(16);

  get size(): number {
    return this.#starts.length;
  }

  intern(source: Uint8Array, start = 0, end: number = source.length): number {
    const hash = scramble(hashBytes(source, start, end)) >>> 2;
    const mask = this.#slots.length - 1;
    let slot = hash & mask;
    for (; this.#slots[slot] !== 0; slot = (slot + 1) & mask) {
      const code = this.#slots[slot] - 1;
      if (this.#hashes[code] === hash && this.#equals(code, source, start, end)) return code;
    }
    this.#starts.push(this.#content.length);
    this.#content.raw(source, start, end);
    this.#ends.push(this.#content.length);
    this.#slots[slot] = this.#hashes.push(hash);
    if (this.size * 2 > mask) this.#grow();
    return this.size - 1;
  }

  entries(): Spans {
    return { bytes: this.#content.view(), starts: this.#starts, ends: this.#ends };
  }

  #equals(code: number, source: Uint8Array, start: number, end: number): boolean {
    const content = this.#content.bytes;
    let at = this.#starts[code];
    if (this.#ends[code] - at !== end - start) return false;
    for (let from = start; from < end; from++, at++) if (content[at] !== source[from]) return false;
    return true;
  }

  #grow(): void {
    const slots = new Int32Array(this.#slots.length * 4);
    const mask = slots.length - 1;
    this.#hashes.forEach((hash, code) => {
      let slot = hash & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = code + 1;
    });
    this.#slots = slots;
  }
}
