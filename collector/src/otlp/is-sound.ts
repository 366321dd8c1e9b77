import { isUtf8 } from 'node:buffer';
import type { Field, Message } from '@lanner/protocol/otlp';
import * as tags from '@lanner/protocol/otlp-tags';
import type { ByteReader } from '@lanner/protocol/protobuf';
import { MAX_NESTING } from '../limits.ts';
import { checkRun, fieldOf } from './repair.ts';

/**
 * Whether a span or metric can be passed on byte for byte, with any fields that Lanner does not know. It will
 * share a request with other senders' data, and must give a target no cause to refuse that request.
 */
export function isSound(schema: Message, reader: ByteReader, end: number, depth = 0): boolean {
  if (schema.nests && depth === MAX_NESTING) return false;
  while (reader.pos < end) {
    const tag = reader.varint();
    const field = fieldOf(schema, tag);
    if (!field) reader.skip(tag, end);
    else if (!isSoundField(field, reader, end, schema.nests ? depth + 1 : depth)) return false;
  }
  return true;
}

function isSoundField(field: Field, reader: ByteReader, end: number, depth: number): boolean {
  const { type } = field;
  if (typeof type === 'object') return isSound(type, reader, reader.delimited(end), depth);
  if (type === 'string') return isUtf8(reader.slice(end));
  if (type === 'traceId') return [0, tags.TRACE_ID_BYTES].includes(reader.slice(end).length);
  if (type === 'spanId') return [0, tags.SPAN_ID_BYTES].includes(reader.slice(end).length);
  if (field.packed) checkRun(field, reader.slice(end));
  else reader.skip(field.tag, end);
  return true;
}
