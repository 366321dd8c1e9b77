/**
 * Where records come from. An origin's bytes are the fields of a ResourceLogs or ScopeLogs other than its
 * children: the resource or scope, and the schema URL. They are stored as they came.
 */

import * as tags from '@lanner/protocol/otlp-tags';
import { ByteReader } from '@lanner/protocol/protobuf';
import { type Attributes, readAttributes, readPair, readString, textOf } from './value.ts';

export interface Scope {
  name: string;
  version: string;
  attributes: Attributes;
}

/** The name that OpenTelemetry's own SDKs fall back to. */
const UNKNOWN_SERVICE = 'unknown_service';

function enter(origin: Uint8Array): { reader: ByteReader; end: number } {
  const reader = new ByteReader(origin);
  const end = !reader.done && reader.varint() === tags.GROUP_ORIGIN ? reader.delimited() : reader.pos;
  return { reader, end };
}

export function decodeResource(origin: Uint8Array): Attributes {
  const { reader, end } = enter(origin);
  return readAttributes(reader, end, tags.RESOURCE_ATTRIBUTE);
}

export function decodeScope(origin: Uint8Array): Scope {
  const { reader, end } = enter(origin);
  const scope: Scope = { name: '', version: '', attributes: new Map() };
  while (reader.pos < end) {
    const tag = reader.varint();
    if (tag === tags.SCOPE_NAME) scope.name = readString(reader, end);
    else if (tag === tags.SCOPE_VERSION) scope.version = readString(reader, end);
    else if (tag === tags.SCOPE_ATTRIBUTE) readPair(reader, reader.delimited(end), scope.attributes);
    else reader.skip(tag, end);
  }
  return scope;
}

export function serviceOf(resource: Attributes): string {
  const name = resource.get('service.name') ?? '';
  return (Array.isArray(name) || name instanceof Map ? '' : textOf(name)) || UNKNOWN_SERVICE;
}
