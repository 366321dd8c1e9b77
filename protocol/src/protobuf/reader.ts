/** The bytes do not follow their format. Reading them again will not help. */
export class MalformedError extends Error {}

export const VARINT = 0;
export const FIXED64 = 1;
export const DELIMITED = 2;
export const FIXED32 = 5;

export const TWO_32 = 2 ** 32;

/** Views the same memory as a Buffer. Buffers arrive from other threads as plain `Uint8Array`s. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A cursor over protobuf's wire primitives. Every read is checked against the end of the bytes. */
export class ByteReader {
  readonly bytes: Buffer;
  pos: number;
  /** The two unsigned halves of the last `varint64`, which spares hot loops a BigInt. */
  low = 0;
  high = 0;

  constructor(bytes: Uint8Array, pos = 0) {
    this.bytes = asBuffer(bytes);
    this.pos = pos;
  }

  get done(): boolean {
    return this.pos >= this.bytes.length;
  }

  byte(): number {
    if (this.pos >= this.bytes.length) throw this.#cutShort();
    return this.bytes[this.pos++];
  }

  /** Exact up to 2^53. */
  varint(): number {
    const first = this.bytes[this.pos];
    if (first < 0x80) {
      this.pos++;
      return first;
    }
    this.varint64();
    // V8 keeps an int32 unboxed. One length read as a double would make every offset derived from it a double.
    return this.high === 0 && this.low < 2 ** 31 ? this.low | 0 : this.high * TWO_32 + this.low;
  }

  /** Protobuf's `int64`, exact while it is a safe integer. */
  int64(): number {
    this.varint64();
    return (this.high | 0) * TWO_32 + this.low;
  }

  /** The same, as a BigInt where a number would not be exact. */
  exactInt64(): number | bigint {
    const value = this.int64();
    return Number.isSafeInteger(value) ? value : (BigInt(this.high | 0) << 32n) + BigInt(this.low);
  }

  varint64(): void {
    let low = 0;
    let high = 0;
    for (let shift = 0; shift < 70; shift += 7) {
      const byte = this.byte();
      const bits = byte & 0x7f;
      if (shift < 32) low |= bits << shift;
      if (shift === 28) high = bits >> 4;
      else if (shift > 28) high |= bits << (shift - 32);
      if (byte < 0x80) {
        this.low = low >>> 0;
        this.high = high >>> 0;
        return;
      }
    }
    throw new MalformedError(`a number at byte ${this.pos - 10} is longer than ten bytes`);
  }

  /** Reads a length and returns where that many bytes end, which must be inside `limit`. */
  delimited(limit: number = this.bytes.length): number {
    const end = this.varint() + this.pos;
    if (end > limit) throw this.#cutShort();
    return end;
  }

  /** Reads a length and returns a view of that many bytes. */
  slice(limit: number = this.bytes.length): Buffer {
    return this.take(this.delimited(limit) - this.pos);
  }

  text(encoding: 'utf8' | 'hex' | 'base64' = 'utf8'): string {
    const end = this.delimited();
    return this.bytes.toString(encoding, this.advance(end - this.pos), end);
  }

  take(length: number): Buffer {
    const start = this.advance(length);
    return this.bytes.subarray(start, this.pos);
  }

  /** Moves on by `length` and returns where it was. */
  advance(length: number, limit: number = this.bytes.length): number {
    if (this.pos + length > limit) throw this.#cutShort();
    this.pos += length;
    return this.pos - length;
  }

  /** Moves past the value of the field whose tag was just read. */
  skip(tag: number, limit: number = this.bytes.length): void {
    const wireType = tag % 8;
    if (tag < 8 || tag >= TWO_32)
      throw new MalformedError(`no field can have the tag before byte ${this.pos}`);
    if (wireType === VARINT) this.varint();
    else if (wireType === DELIMITED) this.pos = this.delimited(limit);
    else if (wireType === FIXED64) this.advance(8, limit);
    else if (wireType === FIXED32) this.advance(4, limit);
    else throw new MalformedError(`the field before byte ${this.pos} has the unknown wire type ${wireType}`);
    if (this.pos > limit) throw this.#cutShort();
  }

  #cutShort(): MalformedError {
    return new MalformedError(`a field at byte ${this.pos} runs past the end of its message`);
  }
}
