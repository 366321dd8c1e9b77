import * as tags from '@lanner/protocol/otlp-tags';
import type { ValueMap } from '../record/snapshot.ts';
import { VERSION } from '../record/version.ts';
import { varintLength, Writer, writeVarint } from './writer.ts';

/** The encoded fields that say where a logger's records come from. */
export interface Origin {
  readonly resource: Uint8Array;
  readonly scope: Uint8Array;
}

export function encodeOrigin(name: string, attributes: ValueMap): Origin {
  const writer = new Writer();
  const resource = writer.open(tags.GROUP_ORIGIN);
  const sdk = {
    'telemetry.sdk.name': 'lanner',
    'telemetry.sdk.language': 'nodejs',
    'telemetry.sdk.version': VERSION,
  };
  for (const [key, value] of Object.entries({ ...sdk, ...attributes })) {
    writer.keyValue(tags.RESOURCE_ATTRIBUTE, key, value);
  }
  writer.close(resource);
  const boundary = writer.position;
  const scope = writer.open(tags.GROUP_ORIGIN);
  writer.string(tags.SCOPE_NAME, name);
  writer.close(scope);
  const { bytes, position } = writer;
  return { resource: bytes.subarray(0, boundary), scope: bytes.subarray(boundary, position) };
}

/** Wraps a run of `LOG_RECORD` fields in an ExportLogsServiceRequest. */
export function encodeRequest({ resource, scope }: Origin, records: Uint8Array): Buffer {
  const scopeLength = scope.length + records.length;
  const scopeHeader = header(tags.GROUP_CHILD, scopeLength);
  const resourceHeader = header(
    tags.REQUEST_RESOURCE_LOGS,
    resource.length + scopeHeader.length + scopeLength,
  );
  return Buffer.concat([resourceHeader, resource, scopeHeader, scope, records]);
}

function header(tag: number, length: number): Uint8Array {
  const bytes = new Uint8Array(1 + varintLength(length));
  bytes[0] = tag;
  writeVarint(bytes, 1, length);
  return bytes;
}
