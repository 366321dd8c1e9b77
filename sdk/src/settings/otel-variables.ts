// The variables that mean the same on Node and in an edge runtime.
// https://opentelemetry.io/docs/specs/otel/configuration/sdk-environment-variables/
// https://opentelemetry.io/docs/specs/otel/protocol/exporter/#configuration-options
import { MAX_TIMER_MS } from '../limits.ts';
import { failure, oneOf, parseCount, parseEndpoint, parseToken, parseUrl } from './setting-checks.ts';

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Variable {
  readonly name: string;
  readonly value: string;
}

const DEFAULT_TIMEOUT_MS = 10_000;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
/** These describe the connection: HTTP/2 forbids them, and in HTTP/1 they would break the request. */
const CONNECTION_HEADER =
  /^(?:connection|keep-alive|proxy-connection|transfer-encoding|upgrade|te|http2-settings|content-length)$/i;

/** An empty variable is unset. */
export function variable(env: Environment, name: string): string | undefined {
  return env[name]?.trim() || undefined;
}

/** The `_LOGS_` form of an exporter's variable, or else the general one. */
export function exporterVariable(env: Environment, suffix: string): Variable | undefined {
  for (const name of [`OTEL_EXPORTER_OTLP_LOGS_${suffix}`, `OTEL_EXPORTER_OTLP_${suffix}`]) {
    const value = variable(env, name);
    if (value !== undefined) return { name, value };
  }
  return undefined;
}

/** In any case. The first choice is the default. */
export function exporterChoice<T extends string>(env: Environment, suffix: string, choices: readonly T[]): T {
  const given = exporterVariable(env, suffix);
  return oneOf(given?.name ?? '', choices, given?.value.toLowerCase());
}

/** Says which variable turns export off, if one does. */
export function whyDisabled(env: Environment): string | undefined {
  const name = 'OTEL_SDK_DISABLED';
  if (oneOf(name, ['false', 'true'], variable(env, name)?.toLowerCase()) === 'true')
    return `${name} turns export off`;
  // A name that this SDK does not know is meant for another in the process, and is no reason to stop.
  const exporters = variable(env, 'OTEL_LOGS_EXPORTER')
    ?.toLowerCase()
    .split(/\s*,\s*/);
  const isOff = exporters?.every((exporter) => exporter === 'none' || exporter === 'console');
  return isOff ? 'OTEL_LOGS_EXPORTER turns export off' : undefined;
}

export function isDisabled(env: Environment): boolean {
  return whyDisabled(env) !== undefined;
}

/** What the variables say about the resource. The service is `name` unless they name one. */
export function givenResource(name: string, env: Environment): Record<string, string> {
  const given = Object.fromEntries(pairs(env, 'OTEL_RESOURCE_ATTRIBUTES'));
  return { ...given, 'service.name': variable(env, 'OTEL_SERVICE_NAME') ?? (given['service.name'] || name) };
}

/** Keeps the base's own path, which a reverse proxy may need. */
export function urlUnder(base: string, path: string): URL {
  const url = new URL(base);
  url.pathname = url.pathname.replace(/\/+$/, '') + path;
  return url;
}

export function logsUrl(base: string): string {
  return urlUnder(base, '/v1/logs').href;
}

/** The OTLP/HTTP address that Lanner's own option or variable gives. */
export function ownUrl(endpoint: string | undefined, env: Environment): string | undefined {
  const base = endpoint ?? variable(env, 'LANNER_ENDPOINT');
  return base && logsUrl(parseEndpoint('LANNER_ENDPOINT', base));
}

/** The OTLP/HTTP address that the standard variables give. */
export function standardUrl(env: Environment): string | undefined {
  const given = exporterVariable(env, 'ENDPOINT');
  if (!given) return undefined;
  const url = parseUrl(given.name, given.value);
  return given.name.includes('_LOGS_') ? url : logsUrl(url);
}

export function readHeaders(ownToken: string | undefined, env: Environment): Record<string, string> {
  const headers = new Map<string, string>();
  for (const name of ['OTEL_EXPORTER_OTLP_HEADERS', 'OTEL_EXPORTER_OTLP_LOGS_HEADERS']) {
    for (const [key, value] of pairs(env, name)) {
      if (!HEADER_NAME.test(key)) {
        throw failure(`${name} has an invalid header name; write it as name=value,name=value`);
      }
      if (CONNECTION_HEADER.test(key)) throw failure(`${name} cannot set the header ${key}`);
      headers.set(key.toLowerCase(), parseToken(`the header ${key} in ${name}`, value));
    }
  }
  const token = ownToken ?? parseToken('LANNER_TOKEN', variable(env, 'LANNER_TOKEN') ?? '');
  if (token !== '') headers.set('authorization', `Bearer ${token}`);
  return Object.fromEntries(headers);
}

export function readTimeoutMs(env: Environment): number {
  const given = exporterVariable(env, 'TIMEOUT');
  if (!given) return DEFAULT_TIMEOUT_MS;
  if (!/^\d+$/.test(given.value)) return parseCount(given.name, given.value);
  return Math.min(Number(given.value) || MAX_TIMER_MS, MAX_TIMER_MS);
}

/** The error does not repeat the entry, which may hold a secret. */
function pairs(env: Environment, name: string): [string, string][] {
  const entries = (variable(env, name) ?? '').split(',').filter((entry) => entry.trim() !== '');
  return entries.map((entry, index) => {
    const equals = entry.indexOf('=');
    const key = entry.slice(0, Math.max(0, equals)).trim();
    if (key === '') {
      throw failure(`entry ${index + 1} of ${name} must be name=value; write a comma in a value as %2C`);
    }
    return [percentDecode(key), percentDecode(entry.slice(equals + 1).trim())];
  });
}

function percentDecode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A percent sign that starts no escape can only mean itself.
    return text;
  }
}
