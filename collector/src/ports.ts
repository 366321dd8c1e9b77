import { createServer } from 'node:http';
import type { Server } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import type { App } from './api/app.ts';
import { Listener, LOOPBACK, PortTakenError } from './listener.ts';
import type { Log } from './log.ts';
import { SetupError } from './setup-error.ts';

/** A number that the user chose (0 for any free port), `off`, or undefined for the default. */
export type PortSetting = number | 'off' | undefined;

const DEFAULT_MAIN_PORT = 5678;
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

/** Longer than senders and proxies keep an idle connection, so that none is closed just as it is reused. */
const KEEP_ALIVE_MS = 95_000;

/** Room for the longest query when every character of it is percent-encoded. */
const MAX_HEADER_BYTES = 64 * 1024;

export function httpServerFor(app: App): () => Server {
  // Hono's clean-up cuts the connection of a refused upload, and the sender would not see why it was refused.
  const listener = getRequestListener(app.fetch, { autoCleanupIncoming: false });
  return () => createServer({ keepAliveTimeout: KEEP_ALIVE_MS, maxHeaderSize: MAX_HEADER_BYTES }, listener);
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
export function urlOf(host: string, { port }: Listener): string {
  if (host === '0.0.0.0' || host === '::') return `http://${LOOPBACK}:${port}`;
  return `http://${host.includes(':') ? `[${host}]` : host}:${port}`;
}
