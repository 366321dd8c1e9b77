import http from 'node:http';
import { gzipSync } from 'node:zlib';
import { MAX_RESPONSE_BYTES, MAX_RETRY_AFTER_MS } from '../limits.ts';
import { logsUrl, type Target } from '../node/environment.ts';
import { errorCode } from '../node/write-now.ts';
import { decodePartialSuccess, decodeStatusMessage } from '../otlp/decode-response.ts';
import { clip } from '../snapshot.ts';
import { VERSION } from '../version.ts';
import { findLocalEndpoint } from './instance.ts';

// https://opentelemetry.io/docs/specs/otlp/#retryable-response-codes
const RETRYABLE = new Set([429, 502, 503, 504]);
const MAX_REASON_LENGTH = 300;

export type Outcome =
  | { kind: 'accepted'; rejected: number; reason: string }
  | { kind: 'tooLarge' | 'refused' | 'unreachable'; reason: string }
  | { kind: 'busy'; reason: string; retryAfterMs: number };

/** Sends OTLP/HTTP requests to one target. */
export class Transport {
  readonly #target: Target;
  #url: URL;

  constructor(target: Target) {
    this.#target = target;
    this.#url = this.#locate();
  }

  /** The address last tried, without any credentials in it. */
  get label(): string {
    return this.#url.origin + this.#url.pathname;
  }

  /** Never rejects. */
  async send(request: Buffer, idempotencyKey: string): Promise<Outcome> {
    // A local instance may start, or move to another port, while the program runs.
    this.#url = this.#locate();
    try {
      return await this.#post(this.#target.gzip ? gzipSync(request, { level: 1 }) : request, idempotencyKey);
    } catch (error) {
      const cause = errorCode(error) ?? (error instanceof Error ? error.message : String(error));
      return { kind: 'unreachable', reason: `cannot be reached (${cause})` };
    }
  }

  #locate(): URL {
    const { address } = this.#target;
    return new URL('url' in address ? address.url : logsUrl(findLocalEndpoint(address.instanceFile)));
  }

  async #post(body: Buffer, idempotencyKey: string): Promise<Outcome> {
    const { headers, gzip, timeoutMs } = this.#target;
    const url = this.#url;
    // Loading TLS takes several milliseconds, which a short script that logs locally would feel.
    const client = url.protocol === 'https:' ? await import('node:https') : http;
    return new Promise((resolve, reject) => {
      const request = client.request(url, {
        method: 'POST',
        headers: {
          'user-agent': `lanner-sdk/${VERSION}`,
          ...headers,
          ...(gzip ? { 'content-encoding': 'gzip' } : {}),
          'content-type': 'application/x-protobuf',
          'content-length': body.length,
          'idempotency-key': idempotencyKey,
        },
      });
      const timer = setTimeout(() => request.destroy(new Error(`no answer in ${timeoutMs} ms`)), timeoutMs);
      let isAnswered = false;
      request.on('close', () => clearTimeout(timer));
      request.on('error', (error) => {
        if (isAnswered) return;
        // The server closed an idle connection just as it was used again. That is no outage.
        const wasStale = request.reusedSocket && ['ECONNRESET', 'EPIPE'].includes(errorCode(error) ?? '');
        if (wasStale) resolve(this.#post(body, idempotencyKey));
        else reject(error);
      });
      request.on('response', (response) => {
        isAnswered = true;
        const chunks: Buffer[] = [];
        let length = 0;
        response.on('data', (chunk: Buffer) => {
          chunks.push(chunk);
          length += chunk.length;
          if (length > MAX_RESPONSE_BYTES) response.destroy();
        });
        // The status decides, even if the body is cut short.
        response.on('close', () => resolve(judge(response, Buffer.concat(chunks))));
      });
      request.end(body);
    });
  }
}

function judge({ statusCode: status = 0, headers }: http.IncomingMessage, body: Buffer): Outcome {
  const type = headers['content-type'] ?? '';
  const isText = /^text\/|json/.test(type);
  const explain = (what: string, detail: string) =>
    detail === '' ? what : `${what} (${clip(detail.trim(), MAX_REASON_LENGTH)})`;

  if (status >= 200 && status < 300) {
    const { rejected, message } = decodePartialSuccess(isText ? Buffer.alloc(0) : body);
    if (rejected === 0 && message === '') return { kind: 'accepted', rejected, reason: '' };
    return {
      kind: 'accepted',
      rejected,
      reason: explain(`rejected ${rejected} of a request's records`, message),
    };
  }
  const detail = isText ? body.toString() : decodeStatusMessage(body);
  const what = status === 401 || status === 403 ? `refused the token with ${status}` : `answered ${status}`;
  const reason = explain(what, type.includes('html') ? '' : detail);
  if (RETRYABLE.has(status))
    return { kind: 'busy', reason, retryAfterMs: retryAfterMs(headers['retry-after']) };
  return { kind: status === 413 ? 'tooLarge' : 'refused', reason };
}

function retryAfterMs(header = ''): number {
  const ms = /^\d+(\.\d+)?$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return ms > 0 ? Math.min(ms, MAX_RETRY_AFTER_MS) : 0;
}
