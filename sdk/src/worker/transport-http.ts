import http from 'node:http';
import { gzipSync } from 'node:zlib';
import { MAX_RESPONSE_BYTES } from '../limits.ts';
import type { Target } from '../node/environment.ts';
import { errorCode } from '../node/write-now.ts';
import {
  decodePartialSuccess,
  decodeStatusMessage,
  parsePartialSuccess,
  parseStatusMessage,
} from '../otlp/decode-response.ts';
import { requestToJson } from '../otlp/request-to-json.ts';
import { accepted, httpFailure, type Outcome } from './transport-outcome.ts';

/** Sends a protobuf request over OTLP/HTTP, in the target's encoding. Rejects if no answer comes. */
export async function post(
  url: URL,
  { protocol, gzip, timeoutMs, certificates }: Target,
  request: Buffer,
  ownHeaders: Readonly<Record<string, string>>,
): Promise<Outcome> {
  const isJson = protocol === 'http/json';
  const encoded = isJson ? requestToJson(request) : request;
  const body = gzip ? gzipSync(encoded, { level: 1 }) : encoded;
  const headers = {
    ...ownHeaders,
    ...(gzip ? { 'content-encoding': 'gzip' } : {}),
    'content-type': isJson ? 'application/json' : 'application/x-protobuf',
    'content-length': body.length,
  };
  // Loading TLS takes several milliseconds, which a short script that logs locally would feel.
  const client = url.protocol === 'https:' ? await import('node:https') : http;
  return exchange(() => client.request(url, { method: 'POST', headers, ...certificates }), body, timeoutMs);
}

function exchange(open: () => http.ClientRequest, body: Buffer, timeoutMs: number): Promise<Outcome> {
  return new Promise((resolve, reject) => {
    const request = open();
    const timer = setTimeout(() => request.destroy(new Error(`no answer in ${timeoutMs} ms`)), timeoutMs);
    let isAnswered = false;
    request.on('close', () => clearTimeout(timer));
    request.on('error', (error) => {
      if (isAnswered) return;
      // The server closed an idle connection just as it was used again. That is no outage.
      const wasStale = request.reusedSocket && ['ECONNRESET', 'EPIPE'].includes(errorCode(error) ?? '');
      if (wasStale) resolve(exchange(open, body, timeoutMs));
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

function judge({ statusCode: status = 0, headers }: http.IncomingMessage, body: Buffer): Outcome {
  const type = headers['content-type'] ?? '';
  const isText = /^text\/|json/.test(type);
  if (status >= 200 && status < 300) {
    return accepted(isText ? parsePartialSuccess(body) : decodePartialSuccess(body));
  }
  const detail = isText ? parseStatusMessage(body) : decodeStatusMessage(body);
  return httpFailure(status, type.includes('html') ? '' : detail, headers['retry-after']);
}
