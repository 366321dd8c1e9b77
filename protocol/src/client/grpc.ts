// https://github.com/grpc/grpc/blob/master/doc/PROTOCOL-HTTP2.md
import type { ClientHttp2Session, IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http2';
import { gunzipSync } from 'node:zlib';
import { MAX_RESPONSE_BYTES } from '../limits.ts';
import { decodePartialSuccess, decodeRetryDelayMs } from '../retry/decode-response.ts';
import { accepted, busy, explain, httpFailure, type Outcome } from '../retry/outcome.ts';
import type { Call } from './call.ts';
import { openTunnel } from './proxy.ts';
import { proxyFor } from './proxy-settings.ts';

/** A flag for compression, and the length. */
const PREFIX_BYTES = 5;
/** `grpc-timeout` has at most eight digits. */
const MAX_DEADLINE_MS = 99_999_999;
/** As long as Node keeps an idle HTTP/1 connection. */
const IDLE_MS = 5000;

/** By number. */
const CODES =
  `OK CANCELLED UNKNOWN INVALID_ARGUMENT DEADLINE_EXCEEDED NOT_FOUND ALREADY_EXISTS PERMISSION_DENIED
  RESOURCE_EXHAUSTED FAILED_PRECONDITION ABORTED OUT_OF_RANGE UNIMPLEMENTED INTERNAL UNAVAILABLE DATA_LOSS
  UNAUTHENTICATED`.split(/\s+/);

// https://opentelemetry.io/docs/specs/otlp/#failures
const RETRYABLE = ['CANCELLED', 'DEADLINE_EXCEEDED', 'ABORTED', 'OUT_OF_RANGE', 'UNAVAILABLE', 'DATA_LOSS'];

class Timeout extends Error {}

/** Makes OTLP/gRPC calls over one HTTP/2 connection, which it opens when it needs it. */
export class GrpcChannel {
  #current: { origin: string; session: ClientHttp2Session; hasAnswered: boolean } | undefined;

  /** Rejects if no answer comes. */
  async call(call: Call, method: string): Promise<Outcome> {
    const { compression, timeoutMs, signal } = call;
    const headers = {
      ...call.headers,
      ':method': 'POST',
      ':path': method,
      'content-type': 'application/grpc',
      te: 'trailers',
      'grpc-accept-encoding': 'identity,gzip',
      ...(compression ? { 'grpc-encoding': compression } : {}),
      ...(timeoutMs <= MAX_DEADLINE_MS ? { 'grpc-timeout': `${timeoutMs}m` } : {}),
    };
    const connection = await this.#connect(call);
    const isReused = connection.hasAnswered;
    try {
      const outcome = await exchange(connection.session, headers, call);
      connection.hasAnswered = true;
      return outcome;
    } catch (error) {
      // A connection that has failed one call may be dead without knowing it.
      if (error instanceof Timeout) connection.session.destroy();
      else connection.session.close();
      // The server closed the connection just as it was used again. That is no outage.
      if (isReused && !(error instanceof Timeout) && !signal?.aborted) return this.call(call, method);
      throw error;
    }
  }

  close(): void {
    this.#current?.session.destroy();
  }

  async #connect({ url, tls }: Call) {
    const { origin } = url;
    // Only programs that use gRPC pay for loading HTTP/2.
    const { connect } = await import('node:http2');
    const current = this.#current;
    if (current?.origin === origin && !current.session.closed && !current.session.destroyed) return current;
    current?.session.close();
    const proxy = proxyFor(url);
    const tunnel = proxy && (await openTunnel(proxy, url, { ...tls, ALPNProtocols: ['h2'] }));
    const session = connect(origin, { ...tls, ...(tunnel && { createConnection: () => tunnel }) });
    // Each call hears of a failure through its own stream.
    session.on('error', () => {});
    session.setTimeout(IDLE_MS, () => session.close());
    this.#current = { origin, session, hasAnswered: false };
    return this.#current;
  }
}

function exchange(
  session: ClientHttp2Session,
  headers: OutgoingHttpHeaders,
  { body, compression, timeoutMs, signal }: Call,
): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const stream = session.request(headers, { signal });
    const timer = setTimeout(() => reject(new Timeout(`no answer in ${timeoutMs} ms`)), timeoutMs);
    const answer: IncomingHttpHeaders = {};
    const chunks: Buffer[] = [];
    let length = 0;
    let failure: unknown = new Error('the call was cut short');
    const conclude = () => {
      clearTimeout(timer);
      const outcome = judge(answer, Buffer.concat(chunks));
      if (outcome) resolve(outcome);
      else reject(failure);
      // A server may refuse a request before it has read all of it.
      stream.destroy();
    };
    stream.on('response', (given) => Object.assign(answer, given));
    stream.on('trailers', (given) => Object.assign(answer, given));
    stream.on('data', (chunk: Buffer) => {
      if (length < MAX_RESPONSE_BYTES) chunks.push(chunk);
      length += chunk.length;
    });
    stream.on('error', (error) => {
      failure = error.cause ?? error;
    });
    stream.on('end', () => ':status' in answer && conclude());
    stream.on('close', conclude);
    stream.end(frame(body, compression !== undefined));
  });
}

function frame(payload: Uint8Array, isCompressed: boolean): Buffer {
  const prefix = Buffer.alloc(PREFIX_BYTES);
  prefix[0] = Number(isCompressed);
  prefix.writeUInt32BE(payload.length, 1);
  return Buffer.concat([prefix, payload]);
}

function unframe(body: Buffer): Buffer {
  const payload = body.subarray(PREFIX_BYTES);
  try {
    return body[0] === 1 ? gunzipSync(payload, { maxOutputLength: MAX_RESPONSE_BYTES }) : payload;
  } catch {
    // The status decides, even if the body is cut short.
    return Buffer.alloc(0);
  }
}

/** Undefined if the call ended without an answer. */
function judge(answer: IncomingHttpHeaders, body: Buffer): Outcome | undefined {
  const number = answer['grpc-status'];
  if (number === undefined) {
    // A proxy, or a server that does not speak gRPC.
    const status = Number(answer[':status'] ?? 200);
    return status === 200 ? undefined : httpFailure(status, '', answer['retry-after']);
  }
  const code = CODES[Number(number)] ?? 'UNKNOWN';
  if (code === 'OK') return accepted(decodePartialSuccess(unframe(body)));

  const isAboutToken = code === 'UNAUTHENTICATED' || code === 'PERMISSION_DENIED';
  const what = isAboutToken ? `refused the token with ${code}` : `answered ${code}`;
  const reason = explain(what, messageOf(answer));
  const delayMs = decodeRetryDelayMs(Buffer.from(String(answer['grpc-status-details-bin'] ?? ''), 'base64'));
  if (RETRYABLE.includes(code)) return busy(reason, delayMs ?? 0);
  if (isAboutToken) return { kind: 'refused', reason, cure: 'credentials' };
  if (code === 'UNIMPLEMENTED' || code === 'NOT_FOUND') return { kind: 'refused', reason, cure: 'address' };
  if (code !== 'RESOURCE_EXHAUSTED') return { kind: 'refused', reason };
  // Without RetryInfo, this is how gRPC says that a message is too large.
  return delayMs === undefined ? { kind: 'tooLarge', reason } : busy(reason, delayMs);
}

function messageOf(answer: IncomingHttpHeaders): string {
  const text = String(answer['grpc-message'] ?? '');
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
