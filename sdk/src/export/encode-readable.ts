import * as tags from '@lanner/protocol/otlp-tags';
import type { Attributes } from '../record/log-record.ts';
import type { Origin } from './encode-request.ts';
import type { HrTime, ReadableRecord, Resource, Scope } from './readable-record.ts';
import { nanosOf } from './record-export.ts';
import { takeContent } from './take-record.ts';
import { Writer, writeVarint } from './writer.ts';

/** The resource in ResourceLogs, and the scope in ScopeLogs. */
const OWNER = 0x0a;
const SCOPE_DROPPED_ATTRIBUTES = 0x20;

/** Encodes every field of another logger's record into `writer`, in place of what it held. */
export function encodeReadable(writer: Writer, record: ReadableRecord): void {
  // A getter in the body may itself log, so the writer is not touched until the snapshot is complete.
  const { body, attributes } = takeContent(record.body, record.attributes);
  const { severityNumber, severityText, eventName, spanContext } = record;
  writer.position = 0;
  writeTime(writer, tags.RECORD_TIME, record.hrTime);
  writeTime(writer, tags.RECORD_OBSERVED_TIME, record.hrTimeObserved);
  writeCount(writer, tags.RECORD_SEVERITY_NUMBER, severityNumber);
  writeText(writer, tags.RECORD_SEVERITY_TEXT, severityText);
  writeText(writer, tags.RECORD_EVENT_NAME, eventName);
  if (body !== null) writer.anyValue(tags.RECORD_BODY, body);
  for (const key of Object.keys(attributes)) writer.keyValue(tags.RECORD_ATTRIBUTE, key, attributes[key]);
  writeCount(writer, tags.RECORD_DROPPED_ATTRIBUTES, record.droppedAttributesCount);
  if (spanContext) {
    writeId(writer, tags.RECORD_TRACE_ID, spanContext.traceId);
    writeId(writer, tags.RECORD_SPAN_ID, spanContext.spanId);
    writer.byte(tags.RECORD_FLAGS);
    writer.fixed32(spanContext.traceFlags & 0xff);
  }
}

/** Exactly the app's resource and scope: nothing of this SDK's is added. */
export function encodeReadableOrigin(resource: Resource, scope: Scope): Origin {
  return {
    resource: encodeOwner(resource.schemaUrl, (writer) => {
      writeAttributes(writer, tags.RESOURCE_ATTRIBUTE, resource.attributes);
    }),
    scope: encodeOwner(scope.schemaUrl, (writer) => {
      writeText(writer, tags.SCOPE_NAME, scope.name);
      writeText(writer, tags.SCOPE_VERSION, scope.version);
      writeAttributes(writer, tags.SCOPE_ATTRIBUTE, scope.attributes ?? {});
      writeCount(writer, SCOPE_DROPPED_ATTRIBUTES, scope.droppedAttributesCount);
    }),
  };
}

function encodeOwner(schemaUrl: string | undefined, writeFields: (writer: Writer) => void): Uint8Array {
  const writer = new Writer();
  const start = writer.open(OWNER);
  writeFields(writer);
  writer.close(start);
  writeText(writer, tags.GROUP_SCHEMA_URL, schemaUrl);
  return writer.bytes.subarray(0, writer.position);
}

function writeAttributes(writer: Writer, tag: number, given: Attributes): void {
  for (const [key, value] of Object.entries(takeContent(null, given).attributes)) {
    writer.keyValue(tag, key, value);
  }
}

function writeTime(writer: Writer, tag: number, time: HrTime): void {
  writer.byte(tag);
  writer.position = writer.bytes.writeBigUInt64LE(nanosOf(time), writer.position);
}

function writeCount(writer: Writer, tag: number, count = 0): void {
  if (!(count >= 1)) return;
  writer.reserve(0);
  writer.byte(tag);
  writer.position = writeVarint(writer.bytes, writer.position, count >>> 0);
}

function writeText(writer: Writer, tag: number, text: string | undefined): void {
  if (text) writer.string(tag, String(text));
}

function writeId(writer: Writer, tag: number, hex: string): void {
  const start = writer.open(tag);
  writer.raw(Buffer.from(hex, 'hex'));
  writer.close(start);
}
