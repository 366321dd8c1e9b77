/**
 * The words of a block, as a split-block bloom filter: buckets of eight 32-bit lanes, with one bit a lane for
 * each word. `lanner.bloom_has` probes it inside Postgres.
 */

import { HASH_SEED, hashStep, scramble } from '../bytes/hash.ts';
import type { Spans } from '../bytes/spans.ts';
import { BLOOM_BITS_PER_WORD } from '../limits.ts';
import { someScalar, textOf, type Value } from '../otlp/value.ts';
import { BACKSLASH_BYTE, ESCAPE_BYTE, readingsOf } from './seen-text.ts';
import { ASCII_WORD_UNIT, fold, wordsIn } from './words.ts';

const LANES = 8;
const ZERO = 0x30;
const HEX_DIGITS = Buffer.from('0123456789abcdef');

/** Odd multipliers, one a lane. The top five bits of the product choose the bit. */
const SALTS = Int32Array.from({ length: LANES }, (_, lane) => scramble(lane + 1) | 1);

function hashWord(folded: string): number {
  let hash = HASH_SEED;
  for (let i = 0; i < folded.length; i++) hash = hashStep(hash, folded.charCodeAt(i));
  return hash;
}

/** Sets a word's bits in the bucket at `start`. `word` is its scrambled hash. Lanes are little-endian. */
function setBits(filter: Int32Array, start: number, word: number): void {
  for (let lane = 0; lane < LANES; lane++) filter[start + lane] |= 1 << (Math.imul(word, SALTS[lane]) >>> 27);
}

/** The arguments of `lanner.bloom_has` for one folded word. */
export function probeFor(folded: string): { hash: number; mask: string } {
  const word = scramble(hashWord(folded)) || 1;
  const mask = new Int32Array(LANES);
  setBits(mask, 0, word);
  return { hash: scramble(word), mask: `x${Buffer.from(mask.buffer).toString('hex')}` };
}

/** Collects distinct words first, so that the filter can be sized for them. */
export class BloomBuilder {
  /** An open-addressed set of scrambled hashes, in which 0 is a free slot. */
  #slots: Int32Array;
  #size = 0;

  constructor(expectedWords: number) {
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * expectedWords + 64)));
  }

  addTexts({ bytes, starts, ends }: Spans): void {
    for (let i = 0; i < starts.length; i++) {
      if (!this.#addPlain(bytes, starts[i], ends[i]))
        this.addText(bytes.toString('utf8', starts[i], ends[i]));
    }
  }

  /** The words of the text as it is, and of each of its readings. */
  addText(text: string): void {
    const folded = fold(text);
    this.#addFolded(folded);
    for (const reading of readingsOf(text)) if (reading !== folded) this.#addFolded(reading);
  }

  /**
   * Runs over every byte of text stored, so ASCII is hashed where it lies, without making a string. It gives up, with
   * false, at the first byte that may be read otherwise.
   */
  #addPlain(bytes: Buffer, start: number, end: number): boolean {
    let hash = HASH_SEED;
    let wordStart = start;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      const unit = ASCII_WORD_UNIT[byte];
      if (unit !== 0) hash = hashStep(hash, unit);
      else if (byte >= 0x80 || byte === BACKSLASH_BYTE || byte === ESCAPE_BYTE) return false;
      else {
        if (at > wordStart) this.#add(hash);
        hash = HASH_SEED;
        wordStart = at + 1;
      }
    }
    if (end > wordStart) this.#add(hash);
    return true;
  }

  /** Only what follows a character beyond ASCII needs the expression that knows all scripts. */
  #addFolded(text: string): void {
    let hash = HASH_SEED;
    let wordStart = 0;
    for (let at = 0; at <= text.length; at++) {
      const code = at < text.length ? text.charCodeAt(at) : 0;
      if (code >= 0x80) {
        for (const [word] of wordsIn(text.slice(wordStart))) this.#add(hashWord(word));
        return;
      }
      if (ASCII_WORD_UNIT[code] !== 0) hash = hashStep(hash, ASCII_WORD_UNIT[code]);
      else {
        if (at > wordStart) this.#add(hash);
        hash = HASH_SEED;
        wordStart = at + 1;
      }
    }
  }

  /** As `String` writes them. Most have few digits, which are hashed without that. */
  addNumbers(values: Float64Array): void {
    for (let i = 0; i < values.length; i++) {
      if (i > 0 && values[i] === values[i - 1]) continue;
      const size = Math.abs(values[i]);
      const thousandths = Math.round(size * 1000);
      if (!(size < 1e9 && thousandths / 1000 === size)) {
        this.#addFolded(String(values[i]));
        continue;
      }
      const whole = size | 0;
      let hash = HASH_SEED;
      let unit = 1;
      while (unit * 10 <= whole) unit *= 10;
      for (; unit > 0; unit = (unit / 10) | 0) hash = hashStep(hash, ZERO + (((whole / unit) | 0) % 10));
      this.#add(hash);
      let decimals = (thousandths - whole * 1000) | 0;
      if (decimals === 0) continue;
      for (hash = HASH_SEED; decimals > 0; decimals = (decimals % 100) * 10)
        hash = hashStep(hash, ZERO + ((decimals / 100) | 0));
      this.#add(hash);
    }
  }

  /** Each id is one word: its bytes as hex. */
  addIds({ bytes, starts, ends }: Spans): void {
    for (let i = 0; i < starts.length; i++) {
      let hash = HASH_SEED;
      for (let at = starts[i]; at < ends[i]; at++) {
        hash = hashStep(hashStep(hash, HEX_DIGITS[bytes[at] >> 4]), HEX_DIGITS[bytes[at] & 15]);
      }
      this.#add(hash);
    }
  }

  addValue(value: Value): void {
    someScalar(value, (scalar) => {
      this.addText(textOf(scalar));
      return false;
    });
  }

  finish(): Uint8Array {
    const buckets = Math.max(1, Math.ceil((this.#size * BLOOM_BITS_PER_WORD) / (LANES * 32)));
    const filter = new Int32Array(buckets * LANES);
    const slots = this.#slots;
    for (let slot = 0; slot < slots.length; slot++)
      if (slots[slot] !== 0) setBits(filter, (scramble(slots[slot]) % (buckets >>> 0)) * LANES, slots[slot]);
    return new Uint8Array(filter.buffer);
  }

  #add(hash: number): void {
    if (insert(this.#slots, scramble(hash) | 0 || 1) && ++this.#size * 2 > this.#slots.length) this.#grow();
  }

  #grow(): void {
    const slots = this.#slots;
    this.#slots = new Int32Array(slots.length * 4);
    for (let slot = 0; slot < slots.length; slot++) if (slots[slot] !== 0) insert(this.#slots, slots[slot]);
  }
}

function insert(slots: Int32Array, word: number): boolean {
  const mask = slots.length - 1;
  for (let slot = word & mask; slots[slot] !== word; slot = (slot + 1) & mask) {
    if (slots[slot] !== 0) continue;
    slots[slot] = word;
    return true;
  }
  return false;
}
