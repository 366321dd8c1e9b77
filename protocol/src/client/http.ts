import type http from 'node:http';
import { MAX_RESPONSE_BYTES } from '../limits.ts';
import {
  decodePartialSuccess,
  decodeStatusMessage,
  parsePartialSuccess,
  parseStatusMessage,
} from '../retry/decode-response.ts';
import { accepted, httpFailure, type Outcome } from '../retry/outcome.ts';
import type { Call } from './call.ts';
import { isFromProxy, openRequest } from './proxy.ts';

/** Sends a request over OTLP/HTTP. Rejects if no answer comes. */
export async function post(call: Call, isJson: boolean): Promise<Outcome> {
  const { url, body, compression, tls, signal } = call;
  const headers = {
    ...call.headers,
    ...(compression ? { 'content-encoding': compression } : {}),
    'content-type': isJson ? 'application/json' : 'application/x-protobuf',
    'content-length': body.length,
  };
  return exchange(() => openRequest(url, { method: 'POST', headers, signal, ...tls }), call);
}

function exchange(open: () => http.ClientRequest, call: Call): Promise<Outcome> {
  const { url, body, timeoutMs } = call;
  return new Promise((resolve, reject) => {
    const request = open();
    const timer = setTimeout(() => request.destroy(new Error(`no answer in ${timeoutMs} ms`)), timeoutMs);
    let isAnswered = false;
    request.on('close', () => clearTimeout(timer));
    request.on('error', (error: NodeJS.ErrnoException) => {
      if (isAnswered) return;
      // The server closed an idle connection just as it was used again. That is no outage.
      const wasStale = request.reusedSocket && ['ECONNRESET', 'EPIPE'].includes(error.code ?? '');
      if (wasStale) resolve(exchange(open, call));
      else reject(error);
    });
    request.on('response', (response) => {
      isAnswered = true;
      // It says nothing about the records, so they must not count as refused.
      if (isFromProxy(url, response)) reject(new Error(`the proxy answered ${response.statusCode}`));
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
