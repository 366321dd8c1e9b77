/** Protobuf that is known to be well formed, as OTLP/JSON. https://opentelemetry.io/docs/specs/otlp/#json-protobuf-encoding */

import { ByteReader } from '../protobuf/reader.ts';
import type { Field, Message } from './schema.ts';

export function otlpJsonOf(schema: Message, bytes: Uint8Array): string {
  const reader = new ByteReader(bytes);
  const found = new Map<string, { repeated: boolean; values: string[] }>();
  while (!reader.done) {
    const tag = reader.varint();
    const field = schema.fields.find((known) => known.tag === tag);
    if (!field) {
      // A span or metric keeps the fields of a newer OTLP, but they have no name here.
      reader.skip(tag);
      continue;
    }
    const member = found.get(field.name) ?? { repeated: field.repeated, values: [] };
    found.set(field.name, member);
    if (!field.packed) member.values.push(valueJson(field, reader));
    else
      for (const run = new ByteReader(reader.slice()); !run.done; ) member.values.push(valueJson(field, run));
  }
  const members = [...found].map(
    ([name, { repeated, values }]) => `"${name}":${repeated ? `[${values.join(',')}]` : values.at(-1)}`,
  );
  return `{${members.join(',')}}`;
}

function valueJson({ type }: Field, reader: ByteReader): string {
  switch (type) {
    case 'string':
      return JSON.stringify(reader.text());
    case 'bytes':
      return `"${reader.text('base64')}"`;
    case 'traceId':
    case 'spanId':
      return `"${reader.text('hex')}"`;
    case 'bool':
      return String(reader.varint() !== 0);
    case 'int64':
      return `"${reader.exactInt64()}"`;
    case 'uint64':
      reader.varint64();
      return `"${(BigInt(reader.high) << 32n) + BigInt(reader.low)}"`;
    case 'uint32':
    case 'severity':
    case 'enum':
      reader.varint64();
      return String(type === 'uint32' ? reader.low : reader.low | 0);
    case 'sint32':
      reader.varint64();
      return String((reader.low >>> 1) ^ -(reader.low & 1));
    case 'sfixed64':
      return `"${reader.take(8).readBigInt64LE()}"`;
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
