/** The bodies of OTLP's answers. https://opentelemetry.io/docs/specs/otlp/#otlphttp-response */

import { SIGNALS } from '@lanner/protocol/otlp';
import { ByteWriter } from '@lanner/protocol/protobuf';
import { RETRY_AFTER_SECONDS } from '../limits.ts';
import type { Refusal } from '../runtime/refusal.ts';
import type { Encoding } from './prepare.ts';
import type { PartialSuccess } from './receiver.ts';

/** A protobuf message from its fields by number: whole numbers, text, or messages already encoded. */
function message(fields: Record<number, number | string | Buffer>): Buffer {
  const out = new ByteWriter();
  for (const [number, value] of Object.entries(fields)) {
    out.varint(Number(number) * 8 + (typeof value === 'number' ? 0 : 2));
    if (typeof value === 'number') out.varint(value);
    else out.delimited(typeof value === 'string' ? Buffer.from(value) : value);
  }
  return out.view();
}

/** An ExportLogsServiceResponse, or its twin for another signal. */
export function encodeSuccess(partial: PartialSuccess | undefined, encoding: Encoding): Buffer {
  if (encoding === 'protobuf') {
    return partial
      ? message({ 1: message({ 1: partial.rejectedRecords, 2: partial.message }) })
      : Buffer.alloc(0);
  }
  const partialSuccess = partial && {
    [SIGNALS[partial.signal].rejectedName]: String(partial.rejectedRecords),
    errorMessage: partial.message,
  };
  return Buffer.from(JSON.stringify({ partialSuccess }));
}

const RETRY_INFO = message({
  1: 'type.googleapis.com/google.rpc.RetryInfo',
  2: message({ 1: message({ 1: RETRY_AFTER_SECONDS }) }),
});

/** A google.rpc.Status. */
export function encodeRefusal(refusal: Refusal, encoding: Encoding): Buffer {
  if (encoding === 'json')
    return Buffer.from(JSON.stringify({ code: refusal.grpcStatus, message: refusal.message }));
  const status = { 1: refusal.grpcStatus, 2: refusal.message };
  return message(refusal.retryable ? { ...status, 3: RETRY_INFO } : status);
}
