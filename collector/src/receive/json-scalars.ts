/** OTLP/JSON's scalars. https://opentelemetry.io/docs/specs/otlp/#json-protobuf-encoding */

import { LEVELS, type Scalar, wireTypeOf } from '@lanner/protocol/otlp';
import * as tags from '@lanner/protocol/otlp-tags';
import type { ByteWriter } from '@lanner/protocol/protobuf';
import { FIXED64, VARINT } from '@lanner/protocol/protobuf';
import { type JsonScanner, QUOTE } from './json-scanner.ts';

const DECIMAL = /^([+-]?\d+)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;
const SPECIAL_DOUBLE = /^(?:NaN|[+-]?Infinity)$/;
const HEX = /^(?:[\da-f]{2})*$/i;
const BASE64 = /^[\w+/-]*={0,2}$/;
const SEVERITY_NAME = /^(?:severity_number_)?([a-z]+)([2-4])?$/;

/** No 64-bit integer is longer, and the cost of a BigInt grows with the square of its length. */
const MAX_INTEGER_DIGITS = 40;

/** Those of spans and metrics. Each begins with its enum's name, so one table serves them all. */
const ENUM_VALUES = new Map(
  Object.entries({
    SPAN_KIND: ['UNSPECIFIED', 'INTERNAL', 'SERVER', 'CLIENT', 'PRODUCER', 'CONSUMER'],
    STATUS_CODE: ['UNSET', 'OK', 'ERROR'],
    AGGREGATION_TEMPORALITY: ['UNSPECIFIED', 'DELTA', 'CUMULATIVE'],
  }).flatMap(([prefix, names]) => names.map((name, value) => [`${prefix}_${name}`, value])),
);

/** In place of a tag, for a number in a packed run. */
export const NO_TAG = 0;

/** Reads one scalar of the given type and writes it as a protobuf field. */
export function transcodeScalar(json: JsonScanner, type: Scalar, tag: number, out: ByteWriter): void {
  if (type === 'string') {
    json.string();
    out.varint(tag);
    // Buffer.from turns a lone surrogate into U+FFFD.
    if (json.escaped) out.delimited(Buffer.from(json.text()));
    else out.delimited(json.bytes, json.start, json.end);
    return;
  }
  if (type === 'fixed64' && json.acceptDigits(19)) {
    if (tag !== NO_TAG) out.varint(tag);
    out.fixed32(json.low);
    out.fixed32(json.high);
    return;
  }
  if ((type === 'int64' || type === 'severity') && json.acceptDigits(18)) {
    out.varint(tag);
    out.varint64(json.low, json.high);
    return;
  }
  const quoted = json.peek() === QUOTE;
  const at = json.pos;
  if (quoted) json.string();
  const text = quoted ? json.text() : json.literal(EXPECTED[type]);
  if ((type === 'bytes' && !quoted) || !writeScalar(text, type, tag, out)) {
    throw json.unexpected(EXPECTED[type], at);
  }
}

const EXPECTED: Record<Exclude<Scalar, 'string'>, string> = {
  bytes: 'base64 text',
  traceId: 'hex text',
  spanId: 'hex text',
  bool: 'true or false',
  int64: 'a whole number',
  uint32: 'a whole number from 0 to 2^32 - 1',
  fixed32: 'a whole number from 0 to 2^32 - 1',
  fixed64: 'a whole number from 0 to 2^64 - 1',
  uint64: 'a whole number from 0 to 2^64 - 1',
  sint32: 'a whole number of 32 bits',
  sfixed64: 'a whole number of 64 bits',
  severity: 'a severity number',
  enum: 'the number of a choice',
  double: 'a number',
};

function writeScalar(text: string, type: Exclude<Scalar, 'string'>, tag: number, out: ByteWriter): boolean {
  switch (type) {
    case 'traceId':
    case 'spanId':
      // Protobuf's general JSON printers write ids as padded base64. Anything else leaves the id out.
      if (text.length > 2 * tags.TRACE_ID_BYTES) return true;
      if (HEX.test(text)) out.field(tag, Buffer.from(text, 'hex'));
      else if (text.endsWith('=') && BASE64.test(text)) out.field(tag, Buffer.from(text, 'base64'));
      return true;
    case 'bytes':
      out.field(tag, Buffer.from(text, 'base64'));
      return BASE64.test(text);
    case 'bool':
      out.varint(tag);
      out.byte(Number(text === 'true'));
      return text === 'true' || text === 'false';
    case 'double':
      return writeDouble(text, tag, out);
    case 'int64':
      // OpenTelemetry's JavaScript exporter sends every whole double as an int, even 1e300.
      return writeInt64(text, tag, out) || writeDouble(text, tags.VALUE_DOUBLE, out);
    case 'severity':
      return writeInt64(DECIMAL.test(text) ? text : String(severityNamed(text)), tag, out);
    case 'enum':
      return writeInt64(DECIMAL.test(text) ? text : String(ENUM_VALUES.get(text) ?? 0), tag, out);
    default:
      return writeSized(text, type, tag, out);
  }
}

function writeDouble(text: string, tag: number, out: ByteWriter): boolean {
  if (tag !== NO_TAG) out.varint(tag);
  out.double(Number(text));
  return DECIMAL.test(text) || SPECIAL_DOUBLE.test(text);
}

function writeInt64(text: string, tag: number, out: ByteWriter): boolean {
  const value = wholeNumber(text);
  if (value === undefined || value !== BigInt.asIntN(64, value)) return false;
  out.varint(tag);
  out.varint64(Number(BigInt.asUintN(32, value)), Number(BigInt.asUintN(32, value >> 32n)));
  return true;
}

function writeSized(text: string, type: Scalar, tag: number, out: ByteWriter): boolean {
  const value = wholeNumber(text);
  const bits = type.endsWith('64') ? 64 : 32;
  const clamp = type === 'sint32' || type === 'sfixed64' ? BigInt.asIntN : BigInt.asUintN;
  if (value === undefined || value !== clamp(bits, value)) return false;
  if (tag !== NO_TAG) out.varint(tag);
  const wire = type === 'sint32' ? (value << 1n) ^ (value >> 31n) : value;
  const [low, high] = [Number(BigInt.asUintN(32, wire)), Number(BigInt.asUintN(32, wire >> 32n))];
  if (wireTypeOf(type) === VARINT) out.varint64(low, high);
  else out.fixed32(low);
  if (wireTypeOf(type) === FIXED64) out.fixed32(high);
  return true;
}

/** Exact, also for forms such as `1.5e9`. Undefined when the text is no whole number. */
function wholeNumber(text: string): bigint | undefined {
  const match = text.length <= MAX_INTEGER_DIGITS ? DECIMAL.exec(text) : null;
  if (!match) return undefined;
  const [, whole, fraction = '', exponent = '0'] = match;
  const digits = BigInt(whole + fraction);
  const shift = Number(exponent) - fraction.length;
  if (shift === 0) return digits;
  if (Math.abs(shift) > MAX_INTEGER_DIGITS) return undefined;
  const scale = 10n ** BigInt(Math.abs(shift));
  if (shift > 0) return digits * scale;
  return digits % scale === 0n ? digits / scale : undefined;
}

/** `SEVERITY_NUMBER_WARN2` is 14. An unknown name is 0, "unspecified". */
function severityNamed(text: string): number {
  const [, name, step = '1'] = SEVERITY_NAME.exec(text.toLowerCase()) ?? [];
  const rank = (LEVELS as readonly string[]).indexOf(name);
  return rank < 0 ? 0 : rank * 4 + Number(step);
}
