import * as tags from '@lanner/protocol/otlp-tags';
import { ByteReader } from '@lanner/protocol/protobuf';
import type { LogRecord } from '../record/log-record.ts';
import { emptyMap, type Value, type ValueMap } from '../record/snapshot.ts';

/** Reads back what `encodeRecord` wrote, for the console. It relies on that encoder's order of fields. */
export function decodeRecord(reader: ByteReader, end: number): LogRecord {
  const record: LogRecord = { timeUnixNano: 0n, severity: 0, body: null, attributes: emptyMap() };
  let eventName = '';
  while (reader.pos < end) {
    const tag = reader.varint();
    if (tag === tags.RECORD_TIME) record.timeUnixNano = reader.bytes.readBigUInt64LE(reader.advance(8));
    else if (tag === tags.RECORD_SEVERITY_NUMBER) record.severity = reader.varint();
    else if (tag === tags.RECORD_BODY) record.body = readValue(reader);
    else if (tag === tags.RECORD_ATTRIBUTE) readKeyValue(reader, record.attributes);
    else if (tag === tags.RECORD_TRACE_ID) record.traceId = reader.text('hex');
    else if (tag === tags.RECORD_SPAN_ID) record.spanId = reader.text('hex');
    else if (tag === tags.RECORD_EVENT_NAME) eventName = reader.text();
    else reader.skip(tag);
  }
  record.body ??= eventName;
  return record;
}

/** Decodes a run of `log_records` fields. */
export function decodeRecords(bytes: Buffer): LogRecord[] {
  const reader = new ByteReader(bytes);
  const records: LogRecord[] = [];
  while (reader.pos < bytes.length) {
    reader.advance(1);
    records.push(decodeRecord(reader, reader.delimited()));
  }
  return records;
}

function readKeyValue(reader: ByteReader, into: ValueMap): void {
  reader.delimited();
  reader.advance(1);
  const key = reader.text();
  reader.advance(1);
  into[key] = readValue(reader);
}

function readValue(reader: ByteReader): Value {
  if (reader.varint() === 0) return null;
  const tag = reader.varint();
  if (tag === tags.VALUE_STRING) return reader.text();
  if (tag === tags.VALUE_BOOL) return reader.varint() !== 0;
  if (tag === tags.VALUE_INT) return reader.exactInt64();
  if (tag === tags.VALUE_DOUBLE) return reader.bytes.readDoubleLE(reader.advance(8));
  if (tag === tags.VALUE_BYTES) return new Uint8Array(reader.slice());
  const end = reader.delimited();
  const container: Value[] | ValueMap = tag === tags.VALUE_ARRAY ? [] : emptyMap();
  while (reader.pos < end) {
    reader.advance(1);
    if (Array.isArray(container)) container.push(readValue(reader));
    else readKeyValue(reader, container);
  }
  return container;
}
