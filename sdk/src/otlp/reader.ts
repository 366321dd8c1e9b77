/** Reads protobuf. Input that is cut short or malformed throws a `RangeError`. */
export class Reader {
  readonly bytes: Buffer;
  position: number;

  constructor(bytes: Buffer, position = 0) {
    this.bytes = bytes;
    this.position = position;
  }

  /** Exact up to 2^53. */
  varint(): number {
    let value = 0;
    for (let scale = 1; this.position < this.bytes.length; scale *= 0x80) {
      const byte = this.bytes[this.position++];
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw new RangeError('protobuf ends inside a number');
  }

  int64(): number | bigint {
    const start = this.position;
    const small = this.varint();
    if (Number.isSafeInteger(small)) return small;
    let value = 0n;
    for (let index = this.position - 1; index >= start; index--) {
      value = (value << 7n) | BigInt(this.bytes[index] & 0x7f);
    }
    return BigInt.asIntN(64, value);
  }

  /** Reads the length of a field and returns where the field ends. */
  end(): number {
    const end = this.varint() + this.position;
    if (end <= this.bytes.length) return end;
    throw new RangeError('protobuf ends inside a field');
  }

  /** Steps over `length` bytes and returns where they start. */
  take(length: number): number {
    this.position += length;
    return this.position - length;
  }

  /** A length-delimited field. It shares the reader's memory. */
  field(): Buffer {
    const end = this.end();
    return this.bytes.subarray(this.take(end - this.position), end);
  }

  text(encoding: 'utf8' | 'hex' | 'base64' = 'utf8'): string {
    const end = this.end();
    return this.bytes.toString(encoding, this.take(end - this.position), end);
  }

  skip(tag: number): void {
    const wireType = tag & 7;
    if (wireType === 0) this.varint();
    else if (wireType === 1) this.take(8);
    else if (wireType === 2) this.position = this.end();
    else if (wireType === 5) this.take(4);
    else throw new RangeError('unknown protobuf wire type');
  }
}
