/** Entries as OTLP protobuf. This is the importer's hot loop, so text is written straight into the buffer. */

import { MAX_NESTING } from '@lanner/collector/client';
import { type Entry, type Moment, severityOf, stringifyJson } from '@lanner/collector/formats';
import * as tags from '@lanner/protocol/otlp-tags';
import { ByteWriter } from '@lanner/protocol/protobuf';

const MAX_SHORT_TEXT = 40;

export function writeRecord(out: ByteWriter, entry: Entry, time: Moment | undefined): void {
  const start = out.open(tags.GROUP_CHILD);
  if (time) out.instant(tags.RECORD_TIME, time.ms, time.ns);
  const severity = entry.severity ?? (entry.level === undefined ? undefined : severityOf(entry.level));
  if (severity) {
    out.byte(tags.RECORD_SEVERITY_NUMBER);
    out.varint(severity);
  }
  if (entry.level) writeText(out, tags.RECORD_SEVERITY_TEXT, entry.level);
  writeValue(out, tags.RECORD_BODY, entry.body, 0);
  if (entry.attributes) writePairs(out, tags.RECORD_ATTRIBUTE, entry.attributes, 0);
  if (entry.traceId) out.field(tags.RECORD_TRACE_ID, Buffer.from(entry.traceId, 'hex'));
  if (entry.spanId) out.field(tags.RECORD_SPAN_ID, Buffer.from(entry.spanId, 'hex'));
  if (entry.eventName) writeText(out, tags.RECORD_EVENT_NAME, entry.eventName);
  out.close(start);
}

/** A ResourceLogs around records that are encoded already. */
export function groupOf(resource: Record<string, unknown>, records: Uint8Array): Buffer {
  const out = new ByteWriter(records.length + 512);
  const head = new ByteWriter();
  const origin = head.open(tags.GROUP_ORIGIN);
  writePairs(head, tags.RESOURCE_ATTRIBUTE, resource, 0);
  head.close(origin);
  head.byte(tags.GROUP_CHILD);
  head.varint(records.length);
  out.byte(tags.REQUEST_RESOURCE_LOGS);
  out.varint(head.length + records.length);
  out.raw(head.view());
  out.raw(records);
  return out.view();
}

/** Nanoseconds pass 2^53, so they are multiplied out in two halves. */
/** Most keys and values are short ASCII, which a loop copies in less time than two calls into Buffer take. */
function wroteShortAscii(out: ByteWriter, tag: number, text: string): boolean {
  if (text.length > MAX_SHORT_TEXT) return false;
  out.reserve(2 + text.length);
  const { bytes } = out;
  let at = out.length;
  bytes[at++] = tag;
  bytes[at++] = text.length;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= 0x80) return false;
    bytes[at++] = unit;
  }
  out.length = at;
  return true;
}

function writeText(out: ByteWriter, tag: number, text: string): void {
  if (wroteShortAscii(out, tag, text)) return;
  const length = Buffer.byteLength(text);
  out.byte(tag);
  out.varint(length);
  out.reserve(length);
  out.length += out.bytes.write(text, out.length, length);
}

export function writePairs(
  out: ByteWriter,
  tag: number,
  pairs: Record<string, unknown>,
  depth: number,
): void {
  for (const key of Object.keys(pairs)) {
    if (pairs[key] === undefined) continue;
    const start = out.open(tag);
    writeText(out, tags.PAIR_KEY, key);
    writeValue(out, tags.PAIR_VALUE, pairs[key], depth);
    out.close(start);
  }
}

function writeValue(out: ByteWriter, tag: number, value: unknown, depth: number): void {
  const start = out.open(tag);
  if (typeof value === 'string') writeText(out, tags.VALUE_STRING, value);
  else if (typeof value === 'boolean') {
    out.byte(tags.VALUE_BOOL);
    out.byte(Number(value));
  } else if (typeof value === 'number') {
    const isWhole = Number.isSafeInteger(value) && !Object.is(value, -0);
    out.byte(isWhole ? tags.VALUE_INT : tags.VALUE_DOUBLE);
    if (isWhole) out.int64(value);
    else out.double(value);
  } else if (typeof value === 'bigint') writeBigInt(out, value);
  else if (typeof value === 'object' && value !== null) writeNested(out, value, depth);
  out.close(start);
}

function writeBigInt(out: ByteWriter, value: bigint): void {
  if (value === BigInt.asIntN(64, value)) {
    out.byte(tags.VALUE_INT);
    out.varint64(Number(BigInt.asUintN(32, value)), Number(BigInt.asUintN(32, value >> 32n)));
  } else writeText(out, tags.VALUE_STRING, String(value));
}

/** What is nested deeper than Lanner takes is kept as JSON text. */
function writeNested(out: ByteWriter, value: object, depth: number): void {
  if (depth === MAX_NESTING) {
    writeText(out, tags.VALUE_STRING, stringifyJson(value));
    return;
  }
  const start = out.open(Array.isArray(value) ? tags.VALUE_ARRAY : tags.VALUE_MAP);
  if (Array.isArray(value)) for (const item of value) writeValue(out, tags.LIST_ITEM, item, depth + 1);
  else writePairs(out, tags.LIST_ITEM, value as Record<string, unknown>, depth + 1);
  out.close(start);
}
