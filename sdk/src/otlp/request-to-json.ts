// https://opentelemetry.io/docs/specs/otlp/#json-protobuf-encoding
import { Reader } from './reader.ts';

type Read = (reader: Reader) => unknown;
/** By tag. A name that ends in `[]` is a repeated field. */
type Fields = Readonly<Record<number, readonly [name: string, read: Read]>>;

const text: Read = (reader) => reader.text();
const hex: Read = (reader) => reader.text('hex');
const base64: Read = (reader) => reader.text('base64');
const varint: Read = (reader) => reader.varint();
const fixed32: Read = (reader) => reader.bytes.readUInt32LE(reader.take(4));
const fixed64: Read = (reader) => String(reader.bytes.readBigUInt64LE(reader.take(8)));

const double: Read = (reader) => {
  const value = reader.bytes.readDoubleLE(reader.take(8));
  return Number.isFinite(value) ? value : String(value);
};

function message(fields: Fields): Read {
  return (reader) => readFields(reader, reader.end(), fields);
}

const nestedValue: Read = (reader) => anyValue(reader);
const keyValue = message({ 10: ['key', text], 18: ['value', nestedValue] });

const anyValue = message({
  10: ['stringValue', text],
  16: ['boolValue', (reader) => reader.varint() !== 0],
  24: ['intValue', (reader) => String(reader.int64())],
  33: ['doubleValue', double],
  42: ['arrayValue', message({ 10: ['values[]', nestedValue] })],
  50: ['kvlistValue', message({ 10: ['values[]', keyValue] })],
  58: ['bytesValue', base64],
});

const logRecord = message({
  9: ['timeUnixNano', fixed64],
  16: ['severityNumber', varint],
  26: ['severityText', text],
  42: ['body', anyValue],
  50: ['attributes[]', keyValue],
  56: ['droppedAttributesCount', varint],
  69: ['flags', fixed32],
  74: ['traceId', hex],
  82: ['spanId', hex],
  89: ['observedTimeUnixNano', fixed64],
  98: ['eventName', text],
});

const scope = message({
  10: ['name', text],
  18: ['version', text],
  26: ['attributes[]', keyValue],
  32: ['droppedAttributesCount', varint],
});

const resourceLogs = message({
  10: ['resource', message({ 10: ['attributes[]', keyValue] })],
  18: [
    'scopeLogs[]',
    message({ 10: ['scope', scope], 18: ['logRecords[]', logRecord], 26: ['schemaUrl', text] }),
  ],
  26: ['schemaUrl', text],
});

/** An ExportLogsServiceRequest that this SDK encoded, as OTLP/JSON. Equal bytes give equal text. */
export function requestToJson(request: Buffer): Buffer {
  const fields: Fields = { 10: ['resourceLogs[]', resourceLogs] };
  return Buffer.from(JSON.stringify(readFields(new Reader(request), request.length, fields)));
}

function readFields(reader: Reader, end: number, fields: Fields): object {
  const object: Record<string, unknown> = {};
  while (reader.position < end) {
    const tag = reader.varint();
    if (tag in fields) {
      const [name, read] = fields[tag];
      if (name.endsWith('[]')) listIn(object, name.slice(0, -2)).push(read(reader));
      else object[name] = read(reader);
    } else {
      reader.skip(tag);
    }
  }
  return object;
}

function listIn(object: Record<string, unknown>, name: string): unknown[] {
  object[name] ??= [];
  return object[name] as unknown[];
}
