import { memberOf } from '../otlp/json-member.ts';
import { ByteReader } from '../protobuf/reader.ts';

const PARTIAL_SUCCESS = 0x0a;
// ExportLogsPartialSuccess and google.rpc.Status both have a number in field 1 and a message in field 2.
const NUMBER = 0x08;
const MESSAGE = 0x12;
// Tags of google.rpc.Status, google.protobuf.Any, google.rpc.RetryInfo and google.protobuf.Duration.
const DETAIL = 0x1a;
const TYPE_URL = 0x0a;
const PACKED = 0x12;
const RETRY_DELAY = 0x0a;
const SECONDS = 0x08;
const NANOS = 0x10;

export interface Remark {
  readonly rejected: number;
  readonly message: string;
}

/** The partial success in an ExportLogsServiceResponse. A body that is something else says nothing. */
export function decodePartialSuccess(body: Buffer): Remark {
  try {
    const reader = new ByteReader(body);
    while (reader.pos < body.length) {
      const tag = reader.varint();
      if (tag === PARTIAL_SUCCESS) return readRemark(reader, reader.delimited());
      reader.skip(tag);
    }
  } catch {
    // The status code has already said that the request succeeded.
  }
  return { rejected: 0, message: '' };
}

/** The message of a google.rpc.Status, or nothing. */
export function decodeStatusMessage(body: Buffer): string {
  try {
    return readRemark(new ByteReader(body), body.length).message;
  } catch {
    return '';
  }
}

/** The delay of the RetryInfo in a google.rpc.Status, if it has one. */
export function decodeRetryDelayMs(status: Buffer): number | undefined {
  try {
    const info = fieldsOf(status, DETAIL).find((detail) =>
      String(fieldsOf(detail, TYPE_URL)[0]).endsWith('/google.rpc.RetryInfo'),
    );
    if (!info) return undefined;
    const [delay] = fieldsOf(info, PACKED).flatMap((packed) => fieldsOf(packed, RETRY_DELAY));
    const reader = new ByteReader(delay ?? Buffer.alloc(0));
    let ms = 0;
    while (reader.pos < reader.bytes.length) {
      const tag = reader.varint();
      if (tag === SECONDS) ms += reader.int64() * 1000;
      else if (tag === NANOS) ms += reader.int64() / 1e6;
      else reader.skip(tag);
    }
    return Math.max(0, ms);
  } catch {
    return undefined;
  }
}

/** The same as `decodePartialSuccess`, for OTLP/JSON. */
export function parsePartialSuccess(body: Buffer): Remark {
  const partial = memberOf(parse(body), 'partialSuccess');
  const counts = ['rejectedLogRecords', 'rejectedSpans', 'rejectedDataPoints'].map((name) =>
    memberOf(partial, name),
  );
  const rejected = Math.trunc(Number(counts.find(Boolean))) || 0;
  const message = memberOf(partial, 'errorMessage');
  return { rejected: Math.max(0, rejected), message: typeof message === 'string' ? message : '' };
}

/** The message of a google.rpc.Status in JSON. Any other text is its own message. */
export function parseStatusMessage(body: Buffer): string {
  const status = parse(body);
  // Outside its OTLP routes, Lanner puts the message in an `error`.
  const message = memberOf(status, 'message') ?? memberOf(memberOf(status, 'error'), 'message');
  return typeof message === 'string' ? message : body.toString();
}

function parse(body: Buffer): unknown {
  try {
    return JSON.parse(body.toString());
  } catch {
    return undefined;
  }
}

function fieldsOf(message: Buffer, wanted: number): Buffer[] {
  const reader = new ByteReader(message);
  const found: Buffer[] = [];
  while (reader.pos < message.length) {
    const tag = reader.varint();
    if (tag === wanted) found.push(reader.slice());
    else reader.skip(tag);
  }
  return found;
}

function readRemark(reader: ByteReader, end: number): Remark {
  const remark = { rejected: 0, message: '' };
  while (reader.pos < end) {
    const tag = reader.varint();
    if (tag === NUMBER) remark.rejected = Math.max(0, reader.int64());
    else if (tag === MESSAGE) remark.message = reader.text();
    else reader.skip(tag);
  }
  return remark;
}
