import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { isFromProxy, openRequest } from './proxy.ts';
import { proxyFor } from './proxy-settings.ts';

/** What Lanner's clients use of `RequestInit`. */
export interface FetchOptions {
  method?: string;
  headers?: Record<string, string>;
  body?: string | Uint8Array | undefined;
  signal?: AbortSignal;
}

const MAX_REDIRECTS = 10;

/** As `fetch`, but through the user's proxy. A failure has its reason in `cause`, as `fetch`'s has. */
export async function proxiedFetch(address: string | URL, options: FetchOptions = {}): Promise<Response> {
  let url = new URL(address);
  if (!proxyFor(url)) return fetch(url, options as RequestInit);
  const { method = 'GET', body, signal } = options;
  try {
    for (let redirects = 0, headers = options.headers; ; redirects++) {
      const request = openRequest(url, { method, headers, signal }).end(body);
      // A later fault ends the body too, which is where its reader hears of it.
      const [response] = (await once(
        request.on('error', () => {}),
        'response',
        { signal },
      )) as [IncomingMessage];
      const { statusCode: status = 0 } = response;
      const { location } = response.headers;
      const isMoved = location && (method === 'GET' ? status >= 301 : status >= 307) && status <= 308;
      if (!isMoved && !isFromProxy(url, response)) return responseOf(response, status);
      response.resume();
      if (!isMoved) throw new Error(`the proxy answered ${status}`);
      if (redirects === MAX_REDIRECTS) throw new Error('too many redirects');
      const next = new URL(location, url);
      // A token is for its own server.
      if (next.origin !== url.origin) headers = {};
      url = next;
    }
  } catch (cause) {
    signal?.throwIfAborted();
    throw new TypeError('fetch failed', { cause });
  }
}

function responseOf(response: IncomingMessage, status: number): Response {
  const headers = Object.entries(response.headers).map(([name, value]): [string, string] => [
    name,
    String(value),
  ]);
  const hasBody = ![204, 205, 304].includes(status);
  if (!hasBody) response.resume();
  return new Response(hasBody ? (Readable.toWeb(response) as ReadableStream) : null, { status, headers });
}
