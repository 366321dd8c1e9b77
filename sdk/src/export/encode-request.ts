import type { ValueMap } from '../record/snapshot.ts';
import { VERSION } from '../record/version.ts';
import { varintLength, Writer, writeVarint } from './writer.ts';

// Tags of opentelemetry/proto/logs/v1/logs.proto and the messages it uses.
const RESOURCE_LOGS = 0x0a;
const RESOURCE = 0x0a;
export const RESOURCE_ATTRIBUTE = 0x0a;
const SCOPE_LOGS = 0x12;
const SCOPE = 0x0a;
export const SCOPE_NAME = 0x0a;
export const LOG_RECORD = 0x12;

/** The encoded fields that say where a logger's records come from. */
export interface Origin {
  readonly resource: Uint8Array;
  readonly scope: Uint8Array;
}

export function encodeOrigin(name: string, attributes: ValueMap): Origin {
  const writer = new Writer();
  const resource = writer.open(RESOURCE);
  const sdk = {
    'telemetry.sdk.name': 'lanner',
    'telemetry.sdk.language': 'nodejs',
    'telemetry.sdk.version': VERSION,
  };
  for (const [key, value] of Object.entries({ ...sdk, ...attributes })) {
    writer.keyValue(RESOURCE_ATTRIBUTE, key, value);
  }
  writer.close(resource);
  const boundary = writer.position;
  const scope = writer.open(SCOPE);
  writer.string(SCOPE_NAME, name);
  writer.close(scope);
  const { bytes, position } = writer;
  return { resource: bytes.subarray(0, boundary), scope: bytes.subarray(boundary, position) };
}

/** Wraps a run of `LOG_RECORD` fields in an ExportLogsServiceRequest. */
export function encodeRequest({ resource, scope }: Origin, records: Uint8Array): Buffer {
  const scopeLength = scope.length + records.length;
  const scopeHeader = header(SCOPE_LOGS, scopeLength);
  const resourceHeader = header(RESOURCE_LOGS, resource.length + scopeHeader.length + scopeLength);
  return Buffer.concat([resourceHeader, resource, scopeHeader, scope, records]);
}

function header(tag: number, length: number): Uint8Array {
  const bytes = new Uint8Array(1 + varintLength(length));
  bytes[0] = tag;
  writeVarint(bytes, 1, length);
  return bytes;
}
