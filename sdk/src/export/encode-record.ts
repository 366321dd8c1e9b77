import { clip } from '@lanner/protocol/limits';
import * as tags from '@lanner/protocol/otlp-tags';
import { SHRINKING, type ValueLimits, WHOLE } from '../limits.ts';
import { activeSpan, type SpanContext } from '../record/active-span.ts';
import { TRUNCATED_KEY } from '../record/keys.ts';
import type { Attributes } from '../record/log-record.ts';
import { severityText } from '../record/severity.ts';
import { keysOf, read, snapshot } from '../record/snapshot.ts';
import { TOO_LARGE, Writer } from './writer.ts';

/** A child logger's attribute. It has no `encoded` form if it is too large to fit a record whole. */
export interface Binding {
  readonly key: string;
  readonly value: unknown;
  readonly encoded: Uint8Array | undefined;
}

/** A getter among the attributes may itself log, so a writer is out of reach while it is in use. */
let spare: Writer | undefined;

let lastMs = 0;
let msLow = 0;
let msHigh = 0;
let sequence = 0;

let lastSpan: SpanContext | undefined;
const spanFields = Buffer.alloc(33);
spanFields.set([tags.RECORD_TRACE_ID, 16], 0);
spanFields.set([tags.RECORD_SPAN_ID, 8], 18);
spanFields[28] = tags.RECORD_FLAGS;

export function encodeBindings(bindings: Attributes): Binding[] {
  const writer = takeWriter();
  const encoded = Object.entries(bindings).map(([key, value]) => {
    writer.position = 0;
    try {
      writeAttribute(writer, key, value, WHOLE);
      return { key, value, encoded: new Uint8Array(writer.bytes.subarray(0, writer.position)) };
    } catch {
      return { key, value, encoded: undefined };
    }
  });
  spare = writer;
  return encoded;
}

/**
 * Encodes a LogRecord, shortened if it would be too large. The bytes are valid until the next call.
 * Gives undefined only if the engine itself gave up, as it does at the very end of the stack.
 */
export function encodeRecord(
  severity: number,
  body: string,
  attributes: Attributes | undefined,
  bindings: readonly Binding[],
): Writer | undefined {
  const writer = takeWriter();
  for (let attempt = 0; attempt < SHRINKING.length; attempt++) {
    const limits = SHRINKING[attempt];
    try {
      writer.position = 0;
      writeTime(writer);
      writer.byte(tags.RECORD_SEVERITY_NUMBER);
      writer.byte(severity);
      writer.string(tags.RECORD_SEVERITY_TEXT, severityText(severity));
      writer.anyValue(tags.RECORD_BODY, clip(body, limits.stringLength));
      if (bindings.length > 0) writeBindings(writer, bindings, attributes, limits);
      if (attributes !== undefined) writeAttributes(writer, attributes, limits);
      if (attempt > 0) writer.keyValue(tags.RECORD_ATTRIBUTE, TRUNCATED_KEY, true);
      writeSpan(writer);
      spare = writer;
      return writer;
    } catch (error) {
      if (error !== TOO_LARGE) break;
    }
  }
  return undefined;
}

function takeWriter(): Writer {
  const writer = spare ?? new Writer();
  spare = undefined;
  return writer;
}

/** The clock gives milliseconds. The nanoseconds count records, so that sorting by time keeps their order. */
function writeTime(writer: Writer): void {
  const ms = Date.now();
  if (ms !== lastMs) {
    const nanos = BigInt(Math.trunc(ms)) * 1_000_000n;
    lastMs = ms;
    msLow = Number(BigInt.asUintN(32, nanos));
    msHigh = Number(nanos >> 32n);
    sequence = 0;
  }
  const low = msLow + sequence++;
  writer.byte(tags.RECORD_TIME);
  writer.fixed32(low >>> 0);
  writer.fixed32(low > 0xffffffff ? msHigh + 1 : msHigh);
}

function writeBindings(
  writer: Writer,
  bindings: readonly Binding[],
  attributes: Attributes | undefined,
  limits: ValueLimits,
): void {
  // OTLP wants keys to be unique, so a binding gives way to the call's own attribute.
  const overridden = attributes === undefined ? [] : keysOf(attributes);
  const count = Math.min(bindings.length, limits.items);
  for (let index = 0; index < count; index++) {
    const { key, value, encoded } = bindings[index];
    if (overridden.includes(key)) continue;
    if (encoded !== undefined && limits === WHOLE) writer.raw(encoded);
    else writeAttribute(writer, key, value, limits);
  }
}

function writeAttributes(writer: Writer, attributes: Attributes, limits: ValueLimits): void {
  const keys = keysOf(attributes);
  if (keys.length > limits.items) {
    if (limits === WHOLE) throw TOO_LARGE;
    keys.length = limits.items;
  }
  for (let index = 0; index < keys.length; index++) {
    const value = read(attributes, keys[index]);
    if (value !== undefined) writeAttribute(writer, keys[index], value, limits);
  }
}

function writeAttribute(writer: Writer, key: string, value: unknown, limits: ValueLimits): void {
  const isScalar = typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
  if (isScalar && limits === WHOLE) writer.keyValue(tags.RECORD_ATTRIBUTE, key, value);
  else writer.keyValue(tags.RECORD_ATTRIBUTE, clip(key, limits.stringLength), snapshot(value, limits));
}

function writeSpan(writer: Writer): void {
  const span = activeSpan();
  if (span === undefined) return;
  if (span !== lastSpan) {
    lastSpan = span;
    spanFields.write(span.traceId, 2, 'hex');
    spanFields.write(span.spanId, 20, 'hex');
    spanFields[29] = span.traceFlags;
  }
  writer.raw(spanFields);
}
