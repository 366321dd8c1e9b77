/** OTLP's AnyValue as plain JavaScript. The readers here are for bytes that the receiver has checked. */

import * as tags from '@lanner/protocol/otlp-tags';
import { ByteReader, MalformedError } from '@lanner/protocol/protobuf';

/** Integers are numbers while they are exact, and bigints beyond. An empty value is null. */
export type Scalar = string | number | bigint | boolean | Buffer;
export type Value = Scalar | null | Value[] | Attributes;
export type Attributes = Map<string, Value>;

export function readValue(reader: ByteReader, end: number): Value {
  if (reader.pos >= end) return null;
  const tag = reader.varint();
  switch (tag) {
    case tags.VALUE_STRING:
      return readString(reader, end);
    case tags.VALUE_BOOL:
      return reader.varint() !== 0;
    case tags.VALUE_INT:
      return readInteger(reader);
    case tags.VALUE_DOUBLE:
      return reader.bytes.readDoubleLE(reader.advance(8, end));
    case tags.VALUE_BYTES:
      return reader.slice(end);
    case tags.VALUE_MAP:
      return readAttributes(reader, reader.delimited(end), tags.LIST_ITEM);
    case tags.VALUE_ARRAY: {
      const items: Value[] = [];
      const listEnd = reader.delimited(end);
      while (reader.pos < listEnd && reader.varint() === tags.LIST_ITEM) {
        items.push(readValue(reader, reader.delimited(listEnd)));
      }
      return items;
    }
    default:
      throw new MalformedError(`a value has the unknown tag ${tag}`);
  }
}

export function decodeValue(bytes: Uint8Array): Value {
  return readValue(new ByteReader(bytes), bytes.length);
}

/** Reads a message up to `end`, and returns the key-value pairs that it holds under `pairTag`. */
export function readAttributes(reader: ByteReader, end: number, pairTag: number): Attributes {
  const attributes: Attributes = new Map();
  while (reader.pos < end) {
    const tag = reader.varint();
    if (tag === pairTag) readPair(reader, reader.delimited(end), attributes);
    else reader.skip(tag, end);
  }
  return attributes;
}

export function readPair(reader: ByteReader, end: number, into: Attributes): void {
  let key = '';
  let value: Value = null;
  while (reader.pos < end) {
    if (reader.varint() === tags.PAIR_KEY) key = readString(reader, end);
    else value = readValue(reader, reader.delimited(end));
  }
  into.set(key, value);
}

export function readString(reader: ByteReader, limit: number): string {
  const end = reader.delimited(limit);
  return reader.bytes.toString('utf8', reader.advance(end - reader.pos), end);
}

function readInteger(reader: ByteReader): number | bigint {
  const value = reader.int64();
  return Number.isSafeInteger(value) ? value : (BigInt(reader.high | 0) << 32n) + BigInt(reader.low);
}

/** The text that the API shows for a scalar, which is also the text that queries match. */
export function textOf(value: Scalar): string {
  return Buffer.isBuffer(value) ? value.toString('base64') : String(value);
}

/** Whether `test` holds for any scalar, however deep in `value`. */
export function someScalar(value: Value, test: (scalar: Scalar) => boolean): boolean {
  if (value === null) return false;
  if (!Array.isArray(value) && !(value instanceof Map)) return test(value);
  for (const item of value.values()) if (someScalar(item, test)) return true;
  return false;
}

/** The API's JSON for a value. It is written as text, so that a key such as `__proto__` is only a key. */
export function jsonOf(value: Value): string {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return JSON.stringify(value);
  if (typeof value === 'number' && Number.isFinite(value)) return String(value);
  if (Array.isArray(value)) return `[${value.map(jsonOf).join(',')}]`;
  if (!(value instanceof Map)) return `"${textOf(value)}"`;
  let members = '';
  for (const [key, item] of value) members += `${members && ','}${JSON.stringify(key)}:${jsonOf(item)}`;
  return `{${members}}`;
}
