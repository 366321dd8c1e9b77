import { Reader } from './reader.ts';

const PARTIAL_SUCCESS = 0x0a;
// ExportLogsPartialSuccess and google.rpc.Status both have a number in field 1 and a message in field 2.
const NUMBER = 0x08;
const MESSAGE = 0x12;

export interface Remark {
  readonly rejected: number;
  readonly message: string;
}

/** The partial success in an ExportLogsServiceResponse. A body that is something else says nothing. */
export function decodePartialSuccess(body: Buffer): Remark {
  try {
    const reader = new Reader(body);
    while (reader.position < body.length) {
      const tag = reader.varint();
      if (tag === PARTIAL_SUCCESS) return readRemark(reader, reader.end());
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
    return readRemark(new Reader(body), body.length).message;
  } catch {
    return '';
  }
}

function readRemark(reader: Reader, end: number): Remark {
  const remark = { rejected: 0, message: '' };
  while (reader.position < end) {
    const tag = reader.varint();
    if (tag === NUMBER) remark.rejected = Math.max(0, Number(reader.int64()));
    else if (tag === MESSAGE) remark.message = reader.text();
    else reader.skip(tag);
  }
  return remark;
}
