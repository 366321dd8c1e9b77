/** Canonical protobuf as OTLP/JSON. https://opentelemetry.io/docs/specs/otlp/#json-protobuf-encoding */

import { ByteReader, MalformedError } from '../bytes/reader.ts';
import type { Field, Message } from './schema.ts';

export function otlpJsonOf(schema: Message, bytes: Uint8Array): string {
  const reader = new ByteReader(bytes);
  const found = new Map<Field, string[]>();
  while (!reader.done) {
    const tag = reader.varint();
    const field = schema.fields.find((known) => known.tag === tag);
    if (!field) throw new MalformedError(`a message has the unknown tag ${tag}`);
    const values = found.get(field) ?? [];
    found.set(field, values);
    values.push(valueJson(field, reader));
  }
  const members = [...found].map(
    ([{ name, repeated }, values]) => `"${name}":${repeated ? `[${values.join(',')}]` : values[0]}`,
  );
  return `{${members.join(',')}}`;
}

function valueJson({ type }: Field, reader: ByteReader): string {
  switch (type) {
    case 'string':
      return JSON.stringify(reader.slice().toString());
    case 'bytes':
      return `"${reader.slice().toString('base64')}"`;
    case 'traceId':
    case 'spanId':
      return `"${reader.slice().toString('hex')}"`;
    case 'bool':
      return String(reader.varint() !== 0);
    case 'int64':
      reader.varint64();
      return `"${(BigInt(reader.high | 0) << 32n) + BigInt(reader.low)}"`;
    case 'uint32':
    case 'severity':
      reader.varint64();
      return String(type === 'severity' ? reader.low | 0 : reader.low);
    case 'fixed32':
      return String(reader.take(4).readUInt32LE());
    case 'fixed64':
      return `"${reader.take(8).readBigUInt64LE()}"`;
    case 'double': {
      const value = reader.take(8).readDoubleLE();
      if (Object.is(value, -0)) return '"-0"';
      return Number.isFinite(value) ? String(value) : `"${value}"`;
    }
    default:
      return otlpJsonOf(type, reader.slice());
  }
}
