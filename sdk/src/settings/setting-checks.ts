// Each of these gives a setting's value, or throws an error that names the setting.

import { MAX_COLUMN_WIDTH } from '../limits.ts';
import { REDACTED } from '../record/credentials.ts';
import { parsePath as parseRedactPath, type Redaction } from '../record/redact.ts';
import type { Serializers } from '../record/serializers.ts';
import { SEVERITY_BY_LEVEL, SEVERITY_BY_THRESHOLD, severityText } from '../record/severity.ts';
import type { Writer } from '../record/writer.ts';
import type { Provider } from './provider.ts';

/** The first choice is the default. */
export function oneOf<T extends string>(setting: string, choices: readonly T[], value: unknown): T {
  const choice = value === undefined ? choices[0] : choices.find((candidate) => candidate === value);
  if (choice === undefined) throw invalid(setting, `one of ${choices.join(', ')}`, value);
  return choice;
}

export function parseCount(setting: string, value: unknown): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 1 && value < 2 ** 31) return value;
  throw invalid(setting, `a whole number from 1 to ${2 ** 31 - 1}`, value);
}

export function parsePath(setting: string, value: unknown): string {
  if (typeof value === 'string' && value !== '' && !value.includes('\0')) return value;
  throw invalid(setting, 'a path', value);
}

export function parseSwitch(setting: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw invalid(setting, 'true or false', value);
}

export function parseProvider(value: unknown): Provider {
  if (typeof (value as Partial<Provider> | null)?.getLogger === 'function') return value as Provider;
  throw invalid('option "provider"', 'a LoggerProvider', value);
}

export function parseResource(value: unknown): Record<string, string> {
  if (typeof value !== 'object' || value === null || Array.isArray(value))
    throw invalid('option "resource"', 'an object', value);
  if ('service.name' in value)
    throw failure(`option "resource" cannot set service.name, which is the logger's name`);
  const entries = Object.entries(value);
  return Object.fromEntries(
    entries.map(([key, text]) => [key, parseText(`${show(key)} in option "resource"`, text)]),
  );
}

// None of the next three repeats the value in its error, because it may hold a secret.

export function parseUrl(setting: string, value: unknown): string {
  if (typeof value === 'string' && /^https?:\/\//i.test(value) && URL.canParse(value)) return value;
  throw failure(`${setting} must be an http or https URL, such as http://localhost:4318`);
}

/** A base URL. People also give the whole address of logs. */
export function parseEndpoint(setting: string, value: unknown): string {
  return parseUrl(setting, value).replace(/\/v1\/logs\/?(?=[?#]|$)/, '');
}

export function parseToken(setting: string, value: unknown): string {
  if (typeof value === 'string' && /^[ -~]*$/.test(value)) return value;
  throw failure(`${setting} must be a string of printable ASCII characters`);
}

export function parseThreshold(setting: string, value: unknown): number {
  return parseLevel(setting, value, SEVERITY_BY_THRESHOLD);
}

function parseLevel(setting: string, value: unknown, levels: Readonly<Record<string, number>>): number {
  const level = typeof value === 'string' ? value.toLowerCase() : (value ?? null);
  return levels[oneOf(setting, Object.keys(levels), level)];
}

export function parseLevels(setting: string, value: unknown): string[] {
  return parseList(setting, value).map((level) =>
    severityText(parseLevel(`each of ${setting}`, level, SEVERITY_BY_LEVEL)),
  );
}

function parseList(setting: string, value: unknown): unknown[] {
  if (Array.isArray(value)) return [...value];
  throw invalid(setting, 'a list', value);
}

export function parseText(setting: string, value: unknown): string {
  if (typeof value === 'string') return value;
  throw invalid(setting, 'a string', value);
}

export function parseColor(setting: string, value: unknown): boolean | 'auto' {
  if (typeof value === 'boolean' || value === 'auto') return value;
  throw invalid(setting, 'true, false or auto', value);
}

export function parseWidth(setting: string, value: unknown): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= MAX_COLUMN_WIDTH)
    return value;
  throw invalid(setting, `a whole number from 0 to ${MAX_COLUMN_WIDTH}`, value);
}

export function parseRedaction(setting: string, value: unknown): Redaction | undefined {
  const isLong = typeof value === 'object' && value !== null && !Array.isArray(value);
  const long: Record<string, unknown> = isLong ? { ...value } : { paths: value };
  const { paths: texts, censor = REDACTED, remove = false, ...others } = long;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined)
    throw failure(`${setting} has paths, censor and remove, but no ${show(unknown)}`);
  const paths = parseList(setting, texts).map((text) => {
    const path = typeof text === 'string' ? parseRedactPath(text) : undefined;
    if (path === undefined)
      throw invalid(`each of ${setting}`, 'a path such as a.b, *.b or a[*]["b-c"]', text);
    return path;
  });
  const isRemoved = parseSwitch(`remove in ${setting}`, remove);
  const shown = isRemoved ? undefined : parseText(`censor in ${setting}`, censor);
  return paths.length === 0 ? undefined : { paths, censor: shown };
}

export function parseWriters(setting: string, value: unknown): Writer[] {
  return parseList(setting, value).map((writer) => {
    if (typeof (writer as Partial<Writer> | null)?.write === 'function') return writer as Writer;
    throw invalid(`each of ${setting}`, 'an object with a write method', writer);
  });
}

export function parseSerializers(setting: string, value: unknown): Serializers {
  if (typeof value !== 'object' || value === null) throw invalid(setting, 'an object', value);
  const serializers: Record<string, Serializers[string]> = Object.create(null);
  // Those of a Fastify route inherit from those of its plugin.
  for (const key in value) {
    const serializer: unknown = Reflect.get(value, key);
    if (!serializer) continue;
    if (typeof serializer !== 'function') throw invalid(`each of ${setting}`, 'a function', serializer);
    // pino's standard one, which frameworks add unasked, ignores toJSON and flattens causes. The SDK has its own.
    if (serializer.name !== 'errSerializer') serializers[key] = serializer as Serializers[string];
  }
  return serializers;
}

export function failure(message: string): TypeError {
  return Object.assign(new TypeError(`lanner: ${message}`), { code: 'LANNER_INVALID_OPTION' });
}

export function invalid(setting: string, expected: string, value: unknown): TypeError {
  return failure(`${setting} must be ${expected}, but is ${show(value)}`);
}

export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  return Object(value) === value ? Object.prototype.toString.call(value) : String(value);
}
