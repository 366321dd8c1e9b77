import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { isIPv6, type Server } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { HEADERS_TIMEOUT_MS, KEEP_ALIVE_MS, MAX_HEADER_BYTES, REQUEST_TIMEOUT_MS } from '../limits.ts';
import type { Log } from '../runtime/log.ts';
import { SetupError } from '../runtime/setup-error.ts';
import { Listener, LOOPBACK, PortTakenError } from './listener.ts';
import type { Certificate } from './tls.ts';

/** A number that the user chose (0 for any free port), `off`, or undefined for the default. */
export type PortSetting = number | 'off' | undefined;

export const DEFAULT_MAIN_PORT = 5678;
const MAIN_PORT_ATTEMPTS = 100;

interface OtlpPort {
  name: string;
  flag: string;
  standard: number;
}

export const OTLP_PORTS = {
  http: { name: 'OTLP/HTTP', flag: '--otlp-http-port', standard: 4318 },
  grpc: { name: 'OTLP/gRPC', flag: '--otlp-grpc-port', standard: 4317 },
};

export function httpServerFor(
  app: { fetch: Parameters<typeof getRequestListener>[0] },
  certificate?: Certificate,
): () => Server {
  // Hono's clean-up cuts the connection of a refused upload, and the sender would not see why it was refused.
  const listener = getRequestListener(app.fetch, { autoCleanupIncoming: false });
  const options = {
    keepAliveTimeout: KEEP_ALIVE_MS,
    maxHeaderSize: MAX_HEADER_BYTES,
    headersTimeout: HEADERS_TIMEOUT_MS,
    handshakeTimeout: HEADERS_TIMEOUT_MS,
    requestTimeout: REQUEST_TIMEOUT_MS,
    connectionsCheckingInterval: HEADERS_TIMEOUT_MS / 4,
  };
  return () =>
    certificate
      ? certificate.keepCurrent(createTlsServer({ ...options, ...certificate.pair }, listener))
      : createServer(options, listener);
}

export async function openMainPort(
  host: string,
  port: number | undefined,
  makeServer: () => Server,
  usual = DEFAULT_MAIN_PORT,
): Promise<Listener> {
  for (let next = port ?? usual; ; next++) {
    try {
      return await Listener.open(host, next, makeServer);
    } catch (error) {
      if (!(error instanceof PortTakenError)) throw error;
      if (port === undefined && next < usual + MAIN_PORT_ATTEMPTS) continue;
      throw new SetupError(`${error.message} Stop that program, or choose another port with --port.`);
    }
  }
}

/** A standard port that is taken is only a warning, since the main port takes OTLP too. A chosen one is an error. */
export async function openOtlpPort(
  { name, flag, standard }: OtlpPort,
  { host, port, log }: { host: string; port: PortSetting; log: Log },
  makeServer: () => Server,
): Promise<Listener | undefined> {
  if (port === 'off') return undefined;
  try {
    return await Listener.open(host, port ?? standard, makeServer);
  } catch (error) {
    if (!(error instanceof PortTakenError)) throw error;
    const advice = `Stop that program, or choose another port with ${flag}.`;
    if (port !== undefined) throw new SetupError(`${error.message} ${advice}`);
    log.warn(`${error.message} ${name} sent there will not reach Lanner. ${advice}`);
    return undefined;
  }
}

/** The address by which this machine itself reaches a listener. */
export function urlOf(scheme: 'http' | 'https', host: string, { port }: Listener): string {
  if (host === '0.0.0.0' || host === '::') return `${scheme}://${LOOPBACK}:${port}`;
  return `${scheme}://${isIPv6(host) ? `[${host}]` : host}:${port}`;
}
