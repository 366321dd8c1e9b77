// Requests, responses and sockets are known by their shape: a browser has no node:http, and a test runner has its own.
import { typeOf } from './value-types.ts';

type Fields = Readonly<Record<string, unknown>>;

/**
 * What is worth recording of a request, a response or a socket, in the field names of pino's serializers.
 * Gives undefined for any other object. URLs are as they were sent.
 */
export function httpSummary(value: object): Fields | undefined {
  try {
    return summarise(value as Fields) ?? ofWrapper(value as Fields);
  } catch {
    return undefined;
  }
}

/** `in` comes first throughout, so that no getter of an unrelated object runs. */
function summarise(value: Fields): Fields | undefined {
  if ('rawHeaders' in value && 'httpVersion' in value) return ofIncoming(value);
  // These two shapes also survive pino's JSON.
  if ('_header' in value && 'outputData' in value) return ofOutgoing(value);
  if ('_currentRequest' in value && '_currentUrl' in value) {
    return { method: fieldsOf(value._options).method, url: value._currentUrl };
  }
  if ('transformRequest' in value && 'headers' in value) return ofAxiosConfig(value);
  // The compatibility API of node:http2.
  if ('createPushResponse' in value && 'setHeader' in value) return { statusCode: value.statusCode };
  if ('setNoDelay' in value && 'remoteAddress' in value) {
    const { remoteAddress, remotePort, localAddress, localPort } = value;
    return { remoteAddress, remotePort, localAddress, localPort };
  }
  // Its options hold private keys, or the password of a proxy.
  if ('addRequest' in value && 'freeSockets' in value) return { protocol: value.protocol };
  if (!('bodyUsed' in value)) return undefined;
  const type = typeOf(value);
  if (type === 'Request') return { method: value.method, url: value.url };
  return type === 'Response' ? { statusCode: value.status, url: value.url || undefined } : undefined;
}

/** Fastify and Hono keep the platform's message in `raw`. */
function ofWrapper(value: Fields): Fields | undefined {
  const isWrapper = 'raw' in value && ('routeOptions' in value || 'routePath' in value);
  return isWrapper ? summarise(fieldsOf(value.raw)) : undefined;
}

function ofIncoming(message: Fields): Fields {
  if (!message.method) {
    return { statusCode: message.statusCode, ...(message.req ? ofOutgoing(fieldsOf(message.req)) : {}) };
  }
  const headers = fieldsOf(message.headers);
  const { remoteAddress, remotePort } = fieldsOf(message.socket);
  return {
    method: message.method,
    // Express cuts the path of a router off `url`.
    url: message.originalUrl ?? message.url,
    host: headers.host ?? headers[':authority'],
    remoteAddress,
    remotePort,
  };
}

function ofOutgoing({ method, protocol, host, path, statusCode }: Fields): Fields {
  if (typeof path !== 'string') return { statusCode };
  // Through a proxy, the path is the whole URL.
  return { method, url: path.startsWith('/') ? `${protocol}//${host}${path}` : path };
}

/** Any header can be a key, and the body and the agents can hold more, so all of those are left out. */
function ofAxiosConfig({ method, baseURL, url, timeout }: Fields): Fields {
  return { method, baseURL, url, timeout };
}

function fieldsOf(value: unknown): Fields {
  return Object(value);
}
