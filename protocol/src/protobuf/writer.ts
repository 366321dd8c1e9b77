import { TWO_32 } from './reader.ts';

/** Below this many bytes a loop beats the call into `Buffer.copy`. */
const SHORT_COPY_BYTES = 48;

/** A growing buffer with protobuf's wire primitives. */
export class ByteWriter {
  bytes: Buffer;
  length = 0;

  constructor(capacity = 256) {
    this.bytes = Buffer.allocUnsafe(capacity);
  }

  /** Makes room for `extra` more bytes. It may replace `bytes`. */
  reserve(extra: number): void {
    if (this.length + extra <= this.bytes.length) return;
    const grown = Buffer.allocUnsafe(Math.max(this.length + extra, this.bytes.length * 2));
    this.bytes.copy(grown, 0, 0, this.length);
    this.bytes = grown;
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  /** For a whole number from 0 to 2^53. */
  varint(value: number): void {
    if (value < 0x80) this.byte(value);
    else this.varint64(value >>> 0, Math.floor(value / TWO_32));
  }

  /** For a safe integer of either sign, as protobuf's `int64`. */
  int64(value: number): void {
    this.varint64(value >>> 0, Math.floor(value / TWO_32) >>> 0);
  }

  varint64(lowHalf: number, highHalf: number): void {
    this.reserve(10);
    let low = lowHalf;
    let high = highHalf;
    while (high > 0 || low >= 0x80) {
      this.bytes[this.length++] = (low & 0x7f) | 0x80;
      low = ((low >>> 7) | (high << 25)) >>> 0;
      high >>>= 7;
    }
    this.bytes[this.length++] = low;
  }

  fixed32(value: number): void {
    this.reserve(4);
    this.length = this.bytes.writeUInt32LE(value, this.length);
  }

  /** A time as a fixed64 count of nanoseconds, without a BigInt. No product here passes 2^53. */
  instant(tag: number, ms: number, ns: number): void {
    const low = (ms % TWO_32) * 1e6 + ns;
    this.byte(tag);
    this.fixed32(low % TWO_32);
    this.fixed32(Math.floor(ms / TWO_32) * 1e6 + Math.floor(low / TWO_32));
  }

  double(value: number): void {
    this.reserve(8);
    this.length = this.bytes.writeDoubleLE(value, this.length);
  }

  raw(source: Uint8Array, start = 0, end: number = source.length): void {
    this.reserve(end - start);
    if (end - start < SHORT_COPY_BYTES) {
      const { bytes } = this;
      for (let from = start, to = this.length; from < end; from++, to++) bytes[to] = source[from];
    } else {
      this.bytes.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), this.length);
    }
    this.length += end - start;
  }

  delimited(source: Uint8Array, start = 0, end: number = source.length): void {
    this.varint(end - start);
    this.raw(source, start, end);
  }

  field(tag: number, bytes: Uint8Array): void {
    this.varint(tag);
    this.delimited(bytes);
  }

  /** Starts a length-delimited field whose length is not known yet. Pass the result to `close`. */
  open(tag: number): number {
    if (tag < 0x80 && this.length + 2 <= this.bytes.length) {
      this.bytes[this.length] = tag;
      this.length += 2;
    } else {
      this.varint(tag);
      this.byte(0);
    }
    return this.length;
  }

  close(start: number): void {
    const size = this.length - start;
    if (size < 0x80) this.bytes[start - 1] = size;
    else this.#widen(start, size);
  }

  #widen(start: number, size: number): void {
    let extra = 0;
    for (let rest = size >>> 7; rest > 0; rest >>>= 7) extra++;
    if (extra > 0) {
      this.reserve(extra + 10);
      this.bytes.copyWithin(start + extra, start, this.length);
    }
    let rest = size;
    for (let at = start - 1; at < start + extra; at++, rest >>>= 7) {
      this.bytes[at] = rest < 0x80 ? rest : (rest & 0x7f) | 0x80;
    }
    this.length += extra;
  }

  /** What has been written, sharing this writer's memory. */
  view(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  /** What has been written, in memory of its own and no larger, so it can cross to another thread cheaply. */
  copy(): Buffer {
    const copy = Buffer.allocUnsafeSlow(this.length);
    this.bytes.copy(copy, 0, 0, this.length);
    return copy;
  }
}
