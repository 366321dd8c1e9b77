import { isUtf8 } from 'node:buffer';
import { ANY_VALUE, type Field, KEY_VALUE, type Message, wireTypeOf } from '@lanner/protocol/otlp';
import * as tags from '@lanner/protocol/otlp-tags';
import type { ByteWriter } from '@lanner/protocol/protobuf';
import { ByteReader, DELIMITED, MalformedError } from '@lanner/protocol/protobuf';
import { MAX_NESTING } from '../limits.ts';
import { isValidId } from './is-canonical.ts';

export class TooDeepError extends Error {}

/**
 * Writes a message again in the canonical form that everything after the receiver relies on: valid UTF-8,
 * valid ids or none, each key once, each single field once, no unknown fields. The last of any repeat wins.
 */
export function repair(schema: Message, bytes: Buffer, out: ByteWriter, depth = 0): void {
  if (schema.nests && depth === MAX_NESTING) throw new TooDeepError();
  const innerDepth = schema.nests ? depth + 1 : depth;
  const found = readFields(schema, bytes);
  for (const field of schema.fields) {
    const values = found.get(field);
    if (!values) continue;
    for (const value of field.type === KEY_VALUE ? lastOfEachKey(values) : values) {
      writeField(field, value, out, innerDepth);
    }
  }
}

/** The field of `schema` that `tag` belongs to. A known number with another wire type is an error. */
export function fieldOf(schema: Message, tag: number): Field | undefined {
  for (const field of schema.fields) if (field.tag === tag) return field;
  const namesake = schema.fields.find((known) => known.tag >> 3 === Math.floor(tag / 8));
  if (namesake) throw new MalformedError(`the field ${namesake.name} has the wrong wire type`);
  return undefined;
}

/** Throws unless the bytes are a whole number of the packed field's values. */
export function checkRun({ type }: Field, bytes: Buffer): void {
  const tag = 8 + (typeof type === 'string' ? wireTypeOf(type) : DELIMITED);
  for (const reader = new ByteReader(bytes); !reader.done; ) reader.skip(tag);
}

function readFields(schema: Message, bytes: Buffer): Map<Field, Buffer[]> {
  const found = new Map<Field, Buffer[]>();
  const reader = new ByteReader(bytes);
  while (!reader.done) {
    const tag = reader.varint();
    const field = fieldOf(schema, tag);
    const start = reader.pos;
    if (!field || tag % 8 !== DELIMITED) reader.skip(tag);
    if (!field) continue;
    const value = tag % 8 === DELIMITED ? reader.slice() : bytes.subarray(start, reader.pos);
    if (field.packed) checkRun(field, value);
    // The fields of an AnyValue are alternatives.
    if (schema === ANY_VALUE) found.clear();
    const earlier = field.repeated ? found.get(field) : undefined;
    if (earlier) earlier.push(value);
    else found.set(field, [value]);
  }
  return found;
}

function lastOfEachKey(pairs: Buffer[]): Iterable<Buffer> {
  const byKey = new Map<string, Buffer>();
  for (const pair of pairs) {
    const key = readFields(KEY_VALUE, pair).get(KEY_VALUE.fields[0]);
    byKey.set(key?.[0].toString() ?? '', pair);
  }
  return byKey.values();
}

function writeField({ tag, type }: Field, value: Buffer, out: ByteWriter, depth: number): void {
  if (typeof type === 'object') {
    const start = out.open(tag);
    repair(type, value, out, depth);
    out.close(start);
    return;
  }
  if (type === 'traceId' && !isValidId(value, 0, value.length, tags.TRACE_ID_BYTES)) return;
  if (type === 'spanId' && !isValidId(value, 0, value.length, tags.SPAN_ID_BYTES)) return;
  out.varint(tag);
  if (tag % 8 !== DELIMITED) out.raw(value);
  // Decoding turns each bad sequence into U+FFFD.
  else out.delimited(type === 'string' && !isUtf8(value) ? Buffer.from(value.toString()) : value);
}
