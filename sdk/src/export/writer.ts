import * as tags from '@lanner/protocol/otlp-tags';
import { MAX_RECORD_BYTES } from '../limits.ts';
import type { Value } from '../record/snapshot.ts';

/** Up to here a loop beats the call into Node's UTF-8 encoder. */
const SHORT_STRING = 48;
/** Kept free behind every reservation, so that a few tags and a number need no check of their own. */
const SLACK = 64;

/** Thrown when a message outgrows its limit. One instance, because nobody reads its stack. */
export const TOO_LARGE = new RangeError('lanner: too large for one record');

/** The length of a key's field in bytes, and then those bytes, four to a number. */
type EncodedKey = readonly number[];

/** A program uses the same few keys again and again, and copying one is faster than encoding it. */
const keys = new Map<string, EncodedKey>();
const MAX_KEYS = 1024;

/**
 * Writes protobuf into a buffer that is used again and again. It runs inside the app's own log calls, and
 * bench/sdk/writers.js shows what it saves over the protocol's `ByteWriter`.
 */
export class Writer {
  bytes = Buffer.alloc(4096);
  /** The same memory, for copying four bytes at a time. */
  words = new Int32Array(this.bytes.buffer);
  position = 0;
  #view = new DataView(this.bytes.buffer);

  reserve(length: number): void {
    if (this.position + length + SLACK > this.bytes.length) this.#grow(this.position + length + SLACK);
  }

  byte(value: number): void {
    this.bytes[this.position++] = value;
  }

  fixed32(value: number): void {
    this.#view.setUint32(this.position, value, true);
    this.position += 4;
  }

  raw(bytes: Uint8Array): void {
    this.reserve(bytes.length);
    this.bytes.set(bytes, this.position);
    this.position += bytes.length;
  }

  /** Starts a length-delimited field, guessing that its length fits one byte. Pass the result to `close`. */
  open(tag: number): number {
    this.reserve(2);
    this.bytes[this.position] = tag;
    this.position += 2;
    return this.position;
  }

  close(start: number): void {
    const length = this.position - start;
    if (length < 0x80) this.bytes[start - 1] = length;
    else this.#widen(start, length);
  }

  string(tag: number, text: string): void {
    const { length } = text;
    if (length <= SHORT_STRING) {
      this.reserve(length + 2);
      const { bytes, position } = this;
      let seen = 0;
      for (let index = 0; index < length; index++) {
        const code = text.charCodeAt(index);
        seen |= code;
        bytes[position + 2 + index] = code;
      }
      if (seen < 0x80) {
        bytes[position] = tag;
        bytes[position + 1] = length;
        this.position = position + 2 + length;
        return;
      }
    }
    const start = this.open(tag);
    this.reserve(length < 4096 ? length * 3 : Buffer.byteLength(text));
    this.position += this.bytes.write(text, start);
    this.close(start);
  }

  keyValue(tag: number, key: string, value: Value): void {
    const start = this.open(tag);
    const encoded = keys.get(key);
    if (encoded === undefined) this.#newKey(key);
    else this.#knownKey(encoded);
    this.anyValue(tags.PAIR_VALUE, value);
    this.close(start);
  }

  anyValue(tag: number, value: Value): void {
    const start = this.open(tag);
    if (typeof value === 'string') this.string(tags.VALUE_STRING, value);
    else if (typeof value === 'number') this.#number(value);
    else if (typeof value === 'boolean') {
      this.byte(tags.VALUE_BOOL);
      this.byte(value ? 1 : 0);
    } else if (typeof value === 'bigint') this.#int64(value);
    else if (value !== null) this.#container(value);
    this.close(start);
  }

  /** The padding of the last word lands in the slack, where what comes next overwrites it. */
  #knownKey(encoded: EncodedKey): void {
    this.reserve(encoded[0]);
    const { position } = this;
    const view = this.#view;
    for (let index = 1; index < encoded.length; index++)
      view.setInt32(position + 4 * (index - 1), encoded[index], true);
    this.position = position + encoded[0];
  }

  #newKey(key: string): void {
    const start = this.position;
    this.string(tags.PAIR_KEY, key);
    if (keys.size >= MAX_KEYS || key.length > SHORT_STRING) return;
    const encoded = [this.position - start];
    for (let at = start; at < this.position; at += 4) encoded.push(this.#view.getInt32(at, true));
    keys.set(key, encoded);
  }

  #number(value: number): void {
    if (value >>> 0 === value) {
      this.byte(tags.VALUE_INT);
      this.position = writeVarint(this.bytes, this.position, value);
    } else if (Number.isSafeInteger(value)) {
      this.#int64Halves(value >>> 0, Math.floor(value / 2 ** 32) >>> 0);
    } else {
      this.byte(tags.VALUE_DOUBLE);
      this.#view.setFloat64(this.position, value, true);
      this.position += 8;
    }
  }

  #int64(value: bigint): void {
    this.#int64Halves(Number(BigInt.asUintN(32, value)), Number(BigInt.asUintN(32, value >> 32n)));
  }

  #int64Halves(lowBits: number, highBits: number): void {
    let low = lowBits;
    let high = highBits;
    this.byte(tags.VALUE_INT);
    while (high !== 0) {
      this.byte(low | 0x80);
      low = ((low >>> 7) | (high << 25)) >>> 0;
      high >>>= 7;
    }
    this.position = writeVarint(this.bytes, this.position, low);
  }

  #container(value: Value & object): void {
    let start: number;
    if (value instanceof Uint8Array) {
      start = this.open(tags.VALUE_BYTES);
      this.raw(value);
    } else if (Array.isArray(value)) {
      start = this.open(tags.VALUE_ARRAY);
      for (const item of value) this.anyValue(tags.LIST_ITEM, item);
    } else {
      start = this.open(tags.VALUE_MAP);
      for (const key of Object.keys(value)) this.keyValue(tags.LIST_ITEM, key, value[key]);
    }
    this.close(start);
  }

  #widen(start: number, length: number): void {
    const extra = varintLength(length) - 1;
    this.reserve(extra);
    this.bytes.copyWithin(start + extra, start, this.position);
    writeVarint(this.bytes, start - 1, length);
    this.position += extra;
  }

  #grow(needed: number): void {
    if (needed > MAX_RECORD_BYTES) throw TOO_LARGE;
    const grown = Buffer.alloc(Math.min(MAX_RECORD_BYTES, 2 ** Math.ceil(Math.log2(needed))));
    this.bytes.copy(grown, 0, 0, this.position);
    this.bytes = grown;
    this.words = new Int32Array(grown.buffer);
    this.#view = new DataView(grown.buffer);
  }
}

export function varintLength(value: number): number {
  return Math.ceil((32 - Math.clz32(value | 1)) / 7);
}

/** Writes an unsigned 32-bit value and returns the position after it. */
export function writeVarint(bytes: Uint8Array, start: number, value: number): number {
  let position = start;
  let rest = value;
  for (; rest > 0x7f; rest >>>= 7) bytes[position++] = rest | 0x80;
  bytes[position] = rest;
  return position + 1;
}
