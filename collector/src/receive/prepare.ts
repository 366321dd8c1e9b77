import { SIGNALS, type Signal } from '@lanner/protocol/otlp';
import { asBuffer, MalformedError } from '@lanner/protocol/protobuf';
import { decompressUpTo } from '../bytes/zstd.ts';
import { KiB, MAX_REQUEST_BYTES } from '../limits.ts';
import { Refusal, type RefusalCause, requestTooLarge } from '../runtime/refusal.ts';
import { transcodeJsonRequest } from './json-request.ts';
import { type SplitRequest, splitRequest } from './split-request.ts';

export type Encoding = 'protobuf' | 'json';

export interface PrepareInput {
  signal: Signal;
  body: Uint8Array;
  encoding: Encoding;
  /** The body is still zstd-compressed. */
  zstd: boolean;
  maxMessageBytes: number;
}

export interface Accepted extends SplitRequest {
  /** For a sender that has probably not sent what it meant to. */
  warning?: string;
}

/** A refusal is returned as data, because an error loses its class on the way from a worker thread. */
export type Prepared = Accepted | { refused: RefusalCause; message: string };

/** All the CPU work between a request's body and the messages to publish. */
export function prepareRequest({ signal, body, encoding, zstd, maxMessageBytes }: PrepareInput): Prepared {
  let format = 'zstd';
  try {
    const plain = zstd ? decompressUpTo(body, MAX_REQUEST_BYTES) : body;
    if (!plain) throw requestTooLarge(MAX_REQUEST_BYTES, ' after decompression');
    format = encoding === 'json' ? 'OTLP JSON' : 'OTLP protobuf';
    const request = encoding === 'json' ? transcodeJsonRequest(SIGNALS[signal].schema.request, plain) : plain;
    const warning = encoding === 'json' && request.length === 0 ? warningOf(signal, plain) : undefined;
    return { ...splitRequest(signal, request, maxMessageBytes), warning };
  } catch (error) {
    if (error instanceof Refusal) return { refused: error.reason, message: error.message };
    if (!(error instanceof MalformedError)) throw error;
    return { refused: 'malformed', message: `The body is not valid ${format}: ${error.message}.` };
  }
}

/**
 * Unknown members must be ignored, so JSON of any other shape is a valid request with nothing in it.
 * https://opentelemetry.io/docs/specs/otlp/#partial-success-1
 */
function warningOf(signal: Signal, json: Uint8Array): string | undefined {
  const start = asBuffer(json).toString('latin1', 0, KiB);
  if (!start.includes(':') || /"resource_?(?:logs|spans|metrics)"/i.test(start)) return undefined;
  const name = SIGNALS[signal].schema.names.resources;
  const advice = signal === 'logs' ? ' For JSON lines of your own, use "lanner import".' : '';
  return `Nothing was taken: the JSON is not OTLP, as it has no "${name}".${advice}`;
}

export type ReceiveTasks = { prepareRequest: typeof prepareRequest };
