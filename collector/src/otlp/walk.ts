/** Finds the way through a canonical request of any signal, in which each origin stands before its children. */

import * as tags from '@lanner/protocol/otlp-tags';
import { type ByteReader, MalformedError } from '@lanner/protocol/protobuf';

/** `visit` is called with the reader at the scope's first item, and must leave it at `scopeEnd`. */
export function eachScope(
  reader: ByteReader,
  end: number,
  visit: (resource: Buffer, scope: Buffer, scopeEnd: number) => void,
): void {
  while (reader.pos < end) {
    const resourceEnd = enter(reader, tags.REQUEST_RESOURCE_LOGS, end);
    const resource = readOrigin(reader, resourceEnd);
    while (reader.pos < resourceEnd) {
      const scopeEnd = enter(reader, tags.GROUP_CHILD, resourceEnd);
      visit(resource, readOrigin(reader, scopeEnd), scopeEnd);
    }
  }
}

/** Moves into the next log record, span or metric, and returns where it ends. */
export function enterItem(reader: ByteReader, scopeEnd: number): number {
  return enter(reader, tags.GROUP_CHILD, scopeEnd);
}

function enter(reader: ByteReader, tag: number, limit: number): number {
  if (reader.varint() !== tag)
    throw new MalformedError(`byte ${reader.pos - 1} does not start a part of an OTLP request`);
  return reader.delimited(limit);
}

function readOrigin(reader: ByteReader, end: number): Buffer {
  const start = reader.pos;
  while (reader.pos < end && reader.bytes[reader.pos] !== tags.GROUP_CHILD) reader.skip(reader.varint(), end);
  return reader.bytes.subarray(start, reader.pos);
}
