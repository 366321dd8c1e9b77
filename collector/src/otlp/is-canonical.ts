/**
 * The quick check that lets nearly every record pass on as the bytes it came in. It runs once per field of
 * every record, so it is written as plain loops over the wire. Whatever it doubts goes to `repair`.
 */

import { isUtf8 } from 'node:buffer';
import { ANY_VALUE, type Field, KEY_VALUE, type Message } from '@lanner/protocol/otlp';
import * as tags from '@lanner/protocol/otlp-tags';
import type { ByteReader } from '@lanner/protocol/protobuf';
import { hashBytes } from '../bytes/hash.ts';
import { MAX_NESTING } from '../limits.ts';

/** Up to these sizes a loop is faster than a call into Node, or than a Set. */
const SHORT_STRING_BYTES = 96;
const SHORT_LIST_KEYS = 32;

const fieldsByTag = new Map<Message, (Field | undefined)[]>();

function fieldsOf(schema: Message): (Field | undefined)[] {
  let fields = fieldsByTag.get(schema);
  if (!fields) {
    const length = Math.max(...schema.fields.map(({ tag }) => tag)) + 1;
    fields = Array.from({ length }, (_, tag) => schema.fields.find((field) => field.tag === tag));
    fieldsByTag.set(schema, fields);
  }
  return fields;
}

/** True when the record up to `end` is already in the form that `repair` would give it, the order of its fields aside. */
export function isCanonical(schema: Message, reader: ByteReader, end: number): boolean {
  const fields = fieldsOf(schema);
  const keyHashes: number[] = [];
  let seen = 0;
  while (reader.pos < end) {
    const tag = reader.varint();
    const field = tag < fields.length ? fields[tag] : undefined;
    if (!field) return false;
    if (field.type === KEY_VALUE) {
      if (!isCanonicalPair(reader, reader.delimited(end), 0, keyHashes)) return false;
      continue;
    }
    const bit = field.repeated ? 0 : 1 << (tag >> 3);
    if (seen & bit || !isCanonicalField(reader, field, end)) return false;
    seen |= bit;
  }
  return reader.pos === end && areDistinct(keyHashes);
}

function isCanonicalField(reader: ByteReader, { tag, type, packed }: Field, end: number): boolean {
  if (type === ANY_VALUE) return isCanonicalValue(reader, reader.delimited(end), 0);
  if (typeof type === 'object') return isCanonical(type, reader, reader.delimited(end));
  if (type === 'string') return isText(reader, reader.delimited(end));
  if (type === 'traceId' || type === 'spanId') {
    const length = reader.delimited(end) - reader.pos;
    const wanted = type === 'traceId' ? tags.TRACE_ID_BYTES : tags.SPAN_ID_BYTES;
    const start = reader.advance(length);
    return length === 0 || isValidId(reader.bytes, start, reader.pos, wanted);
  }
  reader.skip(tag, end);
  return !packed;
}

/** https://opentelemetry.io/docs/specs/otel/trace/api/#spancontext: the right length, and not all zero. */
export function isValidId(bytes: Buffer, start: number, end: number, length: number): boolean {
  if (end - start !== length) return false;
  for (let at = start; at < end; at++) if (bytes[at] !== 0) return true;
  return false;
}

function isCanonicalPair(reader: ByteReader, end: number, depth: number, keyHashes: number[]): boolean {
  let hasKey = false;
  let hasValue = false;
  while (reader.pos < end) {
    const tag = reader.varint();
    if (tag === tags.PAIR_KEY && !hasKey) {
      const keyEnd = reader.delimited(end);
      keyHashes.push(hashBytes(reader.bytes, reader.pos, keyEnd) >> 1);
      hasKey = isText(reader, keyEnd);
      if (!hasKey) return false;
    } else if (tag === tags.PAIR_VALUE && !hasValue) {
      hasValue = isCanonicalValue(reader, reader.delimited(end), depth);
      if (!hasValue) return false;
    } else {
      return false;
    }
  }
  return hasKey && reader.pos === end;
}

function isCanonicalValue(reader: ByteReader, end: number, depth: number): boolean {
  if (reader.pos === end) return true;
  const tag = reader.varint();
  switch (tag) {
    case tags.VALUE_STRING:
      return isText(reader, reader.delimited(end)) && reader.pos === end;
    case tags.VALUE_BOOL:
    case tags.VALUE_INT:
    case tags.VALUE_DOUBLE:
    case tags.VALUE_BYTES:
      reader.skip(tag, end);
      return reader.pos === end;
    case tags.VALUE_ARRAY:
    case tags.VALUE_MAP:
      return (
        depth < MAX_NESTING && reader.delimited(end) === end && isCanonicalList(reader, end, tag, depth + 1)
      );
    default:
      return false;
  }
}

function isCanonicalList(reader: ByteReader, end: number, kind: number, depth: number): boolean {
  const keyHashes: number[] = [];
  while (reader.pos < end) {
    if (reader.varint() !== tags.LIST_ITEM) return false;
    const itemEnd = reader.delimited(end);
    const canonical =
      kind === tags.VALUE_MAP
        ? isCanonicalPair(reader, itemEnd, depth, keyHashes)
        : isCanonicalValue(reader, itemEnd, depth);
    if (!canonical) return false;
  }
  return areDistinct(keyHashes);
}

function isText(reader: ByteReader, end: number): boolean {
  const { bytes, pos: start } = reader;
  reader.pos = end;
  if (end - start <= SHORT_STRING_BYTES) {
    let bits = 0;
    for (let at = start; at < end; at++) bits |= bytes[at];
    if (bits < 0x80) return true;
  }
  return isUtf8(new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start));
}

function areDistinct(hashes: number[]): boolean {
  if (hashes.length > SHORT_LIST_KEYS) return new Set(hashes).size === hashes.length;
  for (let later = 1; later < hashes.length; later++) {
    for (let earlier = 0; earlier < later; earlier++) if (hashes[earlier] === hashes[later]) return false;
  }
  return true;
}
