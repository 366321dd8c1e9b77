import { validateHeaderName } from 'node:http';
import { homedir, hostname } from 'node:os';
import { resolve } from 'node:path';
import { failure, oneOf, parseCount, parseToken, parseUrl, type Settings } from '../options.ts';
import type { ValueMap } from '../snapshot.ts';

type Environment = Readonly<Record<string, string | undefined>>;

/** Where and how records are sent. Loggers with equal targets share their connections and their outages. */
export interface Target {
  readonly address: { readonly url: string } | { readonly instanceFile: string };
  readonly headers: Readonly<Record<string, string>>;
  readonly timeoutMs: number;
  readonly gzip: boolean;
}

// https://opentelemetry.io/docs/specs/otel/protocol/exporter/#configuration-options
export function readTarget(settings: Settings, env: Environment): Target {
  const timeout = exporterVariable(env, 'TIMEOUT');
  const compression = exporterVariable(env, 'COMPRESSION');
  return {
    address: readAddress(settings, env),
    headers: readHeaders(settings, env),
    timeoutMs: timeout ? parseTimeout(timeout.name, timeout.value) : 10_000,
    gzip: oneOf(compression?.name ?? '', ['none', 'gzip'], compression?.value.toLowerCase()) === 'gzip',
  };
}

export function readResource(name: string, env: Environment): ValueMap {
  const given = Object.fromEntries(pairs(variable(env, 'OTEL_RESOURCE_ATTRIBUTES')));
  return {
    'host.name': hostname(),
    'process.pid': process.pid,
    ...given,
    'service.name': variable(env, 'OTEL_SERVICE_NAME') ?? (given['service.name'] || name),
  };
}

export function isDisabled(env: Environment): boolean {
  return variable(env, 'OTEL_SDK_DISABLED')?.toLowerCase() === 'true';
}

export function logsUrl(base: string): string {
  const url = new URL(base);
  url.pathname = `${url.pathname.replace(/\/+$/, '')}/v1/logs`;
  return url.href;
}

function readAddress({ endpoint }: Settings, env: Environment): Target['address'] {
  const url = (name: string) => {
    const value = variable(env, name);
    return value && parseUrl(name, value);
  };
  const own = endpoint ?? url('LANNER_ENDPOINT');
  if (own) return { url: logsUrl(own) };
  const exact = url('OTEL_EXPORTER_OTLP_LOGS_ENDPOINT');
  if (exact) return { url: exact };
  const base = url('OTEL_EXPORTER_OTLP_ENDPOINT');
  return base ? { url: logsUrl(base) } : { instanceFile: instanceFileOf(env) };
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

function readHeaders(settings: Settings, env: Environment): Record<string, string> {
  const headers = new Map<string, string>();
  for (const name of ['OTEL_EXPORTER_OTLP_HEADERS', 'OTEL_EXPORTER_OTLP_LOGS_HEADERS']) {
    for (const [key, value] of pairs(variable(env, name))) {
      try {
        validateHeaderName(key);
      } catch {
        throw failure(`${name} has an invalid header name; write it as name=value,name=value`);
      }
      headers.set(key.toLowerCase(), parseToken(`the header ${key} in ${name}`, value));
    }
  }
  const token = settings.token ?? parseToken('LANNER_TOKEN', variable(env, 'LANNER_TOKEN') ?? '');
  if (token !== '') headers.set('authorization', `Bearer ${token}`);
  return Object.fromEntries(headers);
}

function parseTimeout(name: string, value: string): number {
  // Zero means no limit.
  return value === '0' ? 2 ** 31 - 1 : parseCount(name, /^\d+$/.test(value) ? Number(value) : value);
}

function exporterVariable(env: Environment, suffix: string): { name: string; value: string } | undefined {
  for (const name of [`OTEL_EXPORTER_OTLP_LOGS_${suffix}`, `OTEL_EXPORTER_OTLP_${suffix}`]) {
    const value = variable(env, name);
    if (value !== undefined) return { name, value };
  }
  return undefined;
}

/** An empty variable is unset. */
function variable(env: Environment, name: string): string | undefined {
  return env[name]?.trim() || undefined;
}

function pairs(list = ''): [string, string][] {
  return list.split(',').flatMap((pair): [string, string][] => {
    const equals = pair.indexOf('=');
    const key = pair.slice(0, Math.max(0, equals)).trim();
    return key === '' ? [] : [[percentDecode(key), percentDecode(pair.slice(equals + 1).trim())]];
  });
}

function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
