import { homedir, hostname } from 'node:os';
import { resolve } from 'node:path';
import type { Certificates } from '@lanner/protocol/client';
import type { ValueMap } from '../../record/snapshot.ts';
import {
  type Environment,
  exporterChoice,
  exporterVariable,
  givenResource,
  ownUrl,
  readHeaders,
  readTimeoutMs,
  standardUrl,
} from '../../settings/otel-variables.ts';
import { failure } from '../../settings/setting-checks.ts';
import type { Settings } from '../../settings/settings.ts';
import { readCertificates } from './certificates.ts';

const PROTOCOLS = ['http/protobuf', 'http/json', 'grpc'] as const;
export const GRPC_PORT = 4317;

/** Where and how records are sent. Loggers with equal targets share their connections and their outages. */
export interface Target {
  readonly address: { readonly url: string } | { readonly instanceFile: string };
  readonly protocol: (typeof PROTOCOLS)[number];
  readonly headers: Readonly<Record<string, string>>;
  readonly timeoutMs: number;
  readonly gzip: boolean;
  readonly certificates: Certificates;
}

// https://opentelemetry.io/docs/specs/otel/protocol/exporter/#configuration-options
export function readTarget({ endpoint, token }: Settings, env: Environment): Target {
  const own = ownUrl(endpoint, env);
  const asked = exporterChoice(env, 'PROTOCOL', PROTOCOLS);
  // Lanner's own setting is an OTLP/HTTP address, also where the machine's variables choose gRPC for another.
  const protocol = own && asked === 'grpc' ? 'http/protobuf' : asked;
  const url = own ?? (protocol === 'grpc' ? grpcUrl(env) : standardUrl(env));
  return {
    address: url ? { url } : { instanceFile: instanceFileOf(env) },
    protocol,
    headers: readHeaders(token, env),
    timeoutMs: readTimeoutMs(env),
    gzip: exporterChoice(env, 'COMPRESSION', ['none', 'gzip']) === 'gzip',
    certificates: readCertificates(env),
  };
}

export function readResource(name: string, env: Environment): ValueMap {
  return { 'host.name': hostname(), 'process.pid': process.pid, ...givenResource(name, env) };
}

/** A scheme decides about TLS. Without one, `_INSECURE` does, and the port may be left out. */
function grpcUrl(env: Environment): string | undefined {
  const scheme = exporterChoice(env, 'INSECURE', ['false', 'true']) === 'true' ? 'http' : 'https';
  const given = exporterVariable(env, 'ENDPOINT');
  if (!given) return undefined;
  const bare = /^(?:dns:\/\/\/)?([\w.-]+|\[[\da-f:.]+\])(?::(\d+))?\/?$/i.exec(given.value);
  const url = bare ? `${scheme}://${bare[1]}:${bare[2] ?? GRPC_PORT}` : given.value;
  if (/^https?:\/\//i.test(url) && URL.canParse(url)) return new URL(url).origin;
  throw failure(`${given.name} must be an http or https URL, or host:port, such as localhost:${GRPC_PORT}`);
}

export function instanceFileOf(env: Environment): string {
  return resolve(dataFolder(env), 'instance.json');
}

function dataFolder(env: Environment): string {
  if (env.LANNER_DATA) return env.LANNER_DATA;
  if (process.platform === 'darwin') return resolve(home(), 'Library/Application Support/lanner');
  if (process.platform === 'win32') {
    return resolve(env.LOCALAPPDATA || resolve(home(), 'AppData/Local'), 'lanner/Data');
  }
  return resolve(env.XDG_DATA_HOME || resolve(home(), '.local/share'), 'lanner');
}

function home(): string {
  try {
    return homedir();
  } catch {
    // A container may run as a user that has no home.
    return '/';
  }
}
