/**
 * The quick check that lets nearly every record pass on as the bytes it came in. It runs once per field of
 * every record, so it is written as plain loops over the wire. Whatever it doubts goes to `repair`.
 */

import { isUtf8 } from 'node:buffer';
import * as tags from '@lanner/protocol/otlp-tags';
import type { ByteReader } from '@lanner/protocol/protobuf';
import { hashBytes } from '../bytes/hash.ts';
import { MAX_NESTING } from '../limits.ts';

/** Up to these sizes a loop is faster than a call into Node, or than a Set. */
const SHORT_STRING_BYTES = 96;
const SHORT_LIST_KEYS = 32;

/** True when the LogRecord up to `end` is already in the form that `repair` would give it. */
export function isCanonicalRecord(reader: ByteReader, end: number): boolean {
  const keyHashes: number[] = [];
  let seen = 0;
  while (reader.pos < end) {
    const tag = reader.varint();
    if (tag === tags.RECORD_ATTRIBUTE) {
      if (!isCanonicalPair(reader, reader.delimited(end), 0, keyHashes)) return false;
      continue;
    }
    const bit = 1 << (tag >> 3);
    if (seen & bit || !isCanonicalField(reader, tag, end)) return false;
    seen |= bit;
  }
  return reader.pos === end && areDistinct(keyHashes);
}

function isCanonicalField(reader: ByteReader, tag: number, end: number): boolean {
  switch (tag) {
    case tags.RECORD_TIME:
    case tags.RECORD_OBSERVED_TIME:
    case tags.RECORD_SEVERITY_NUMBER:
    case tags.RECORD_DROPPED_ATTRIBUTES:
    case tags.RECORD_FLAGS:
      reader.skip(tag, end);
      return true;
    case tags.RECORD_SEVERITY_TEXT:
    case tags.RECORD_EVENT_NAME:
      return isText(reader, reader.delimited(end));
    case tags.RECORD_BODY:
      return isCanonicalValue(reader, reader.delimited(end), 0);
    case tags.RECORD_TRACE_ID:
    case tags.RECORD_SPAN_ID: {
      const length = reader.delimited(end) - reader.pos;
      const wanted = tag === tags.RECORD_TRACE_ID ? tags.TRACE_ID_BYTES : tags.SPAN_ID_BYTES;
      const start = reader.advance(length);
      return length === 0 || isValidId(reader.bytes, start, reader.pos, wanted);
    }
    default:
      return false;
  }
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
