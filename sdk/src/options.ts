import type { Provider } from './otel/provider.ts';
import { type Level, SEVERITY_BY_LEVEL } from './severity.ts';

const CONSOLE_MODES = ['fallback', 'always', 'never'] as const;
const FORMATS = ['elapsed', 'prefix', 'none', 'clock', 'json'] as const;
const MODES = ['normal', 'ut', 'mock', 'null'] as const;
const OVERFLOWS = ['drop', 'block', 'raise'] as const;

/** When records are printed. */
export type ConsoleMode = (typeof CONSOLE_MODES)[number];
/** How a printed record looks. */
export type Format = (typeof FORMATS)[number];
/** Where records go. */
export type Mode = (typeof MODES)[number];
/** What a call does when the queue is full. */
export type Overflow = (typeof OVERFLOWS)[number];

/** The second argument of `new Logger()`. */
export interface LoggerOptions {
  /** The OTLP/HTTP base URL. Default: `LANNER_ENDPOINT`, the `OTEL_*` variables, the local instance. */
  endpoint?: string | undefined;
  /** Sent as `Authorization: Bearer`. Default: `LANNER_TOKEN`. */
  token?: string | undefined;
  /** The API's address, for loading checkpoints. Default: `LANNER_URL`, the endpoint, the local instance. */
  url?: string | undefined;
  /** The folder for local copies of checkpoints. Default: `.lanner/checkpoints`. */
  checkpointPath?: string | undefined;
  /** Whether Lanner may be started from a terminal when none is running. Default: true. */
  dashboard?: boolean | undefined;
  /** Whether the dashboard of a Lanner so started is opened in a browser. Default: true. */
  autoOpen?: boolean | undefined;
  /** An OpenTelemetry `LoggerProvider` of the app's own to emit through, in place of the SDK's exporter. */
  provider?: Provider | undefined;
  /** When records are printed. Default: `'fallback'`, only while no collector takes them. */
  console?: ConsoleMode | undefined;
  /** How a printed record looks. Default: `'elapsed'`. */
  format?: Format | undefined;
  /** `'ut'` and `'mock'` keep lines in `utLines`; `'null'` discards them. Default: `'normal'`. */
  mode?: Mode | undefined;
  /** The lowest level that is logged, in any case. Default: `'debug'`. */
  level?: Level | Uppercase<Level> | Capitalize<Level> | undefined;
  /** How many records may wait for the collector. Default: 100,000. */
  queueSize?: number | undefined;
  /** With a full queue, lose the oldest records, wait, or throw. Default: `'drop'`. */
  overflow?: Overflow | undefined;
}

export interface Settings {
  readonly name: string;
  readonly endpoint: string | undefined;
  readonly token: string | undefined;
  readonly url: string | undefined;
  readonly checkpointPath: string | undefined;
  readonly dashboard: boolean;
  readonly autoOpen: boolean;
  readonly provider: Provider | undefined;
  readonly console: ConsoleMode;
  readonly format: Format;
  readonly mode: Mode;
  readonly level: number;
  readonly queueSize: number;
  readonly overflow: Overflow;
}

export function parseOptions(name: unknown, options: unknown = {}): Settings {
  if (typeof name !== 'string' || name === '') throw invalid('the logger name', 'a non-empty string', name);
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalid('options', 'an object', options);
  }
  const given: Record<string, unknown> = { ...options };
  const parsed = {
    endpoint: given.endpoint === undefined ? undefined : parseUrl('option "endpoint"', given.endpoint),
    token: given.token === undefined ? undefined : parseToken('option "token"', given.token),
    url: given.url === undefined ? undefined : parseUrl('option "url"', given.url),
    checkpointPath:
      given.checkpointPath === undefined
        ? undefined
        : parsePath('option "checkpointPath"', given.checkpointPath),
    dashboard: parseSwitch('option "dashboard"', given.dashboard ?? true),
    autoOpen: parseSwitch('option "autoOpen"', given.autoOpen ?? true),
    provider: given.provider === undefined ? undefined : parseProvider(given.provider),
    console: oneOf('option "console"', CONSOLE_MODES, given.console),
    format: oneOf('option "format"', FORMATS, given.format),
    mode: oneOf('option "mode"', MODES, given.mode),
    level: parseLevel(given.level ?? 'debug'),
    queueSize: parseCount('option "queueSize"', given.queueSize ?? 100_000),
    overflow: oneOf('option "overflow"', OVERFLOWS, given.overflow),
  };
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(parsed, key));
  if (unknown !== undefined) {
    throw failure(`unknown option ${show(unknown)}; the options are ${Object.keys(parsed).join(', ')}`);
  }
  return { name, ...parsed };
}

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

function parsePath(setting: string, value: unknown): string {
  if (typeof value === 'string' && value !== '' && !value.includes('\0')) return value;
  throw invalid(setting, 'a path', value);
}

function parseSwitch(setting: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw invalid(setting, 'true or false', value);
}

function parseProvider(value: unknown): Provider {
  if (typeof (value as Partial<Provider> | null)?.getLogger === 'function') return value as Provider;
  throw invalid('option "provider"', 'a LoggerProvider', value);
}

// Neither of the next two repeats the value in its error, because it may hold a secret.

export function parseUrl(setting: string, value: unknown): string {
  if (typeof value === 'string' && /^https?:\/\//i.test(value) && URL.canParse(value)) return value;
  throw failure(`${setting} must be an http or https URL, such as http://localhost:4318`);
}

export function parseToken(setting: string, value: unknown): string {
  if (typeof value === 'string' && /^[ -~]*$/.test(value)) return value;
  throw failure(`${setting} must be a string of printable ASCII characters`);
}

function parseLevel(value: unknown): number {
  const level = typeof value === 'string' ? value.toLowerCase() : value;
  return SEVERITY_BY_LEVEL[oneOf('option "level"', Object.keys(SEVERITY_BY_LEVEL) as Level[], level)];
}

export function failure(message: string): TypeError {
  return Object.assign(new TypeError(`lanner: ${message}`), { code: 'LANNER_INVALID_OPTION' });
}

function invalid(setting: string, expected: string, value: unknown): TypeError {
  return failure(`${setting} must be ${expected}, but is ${show(value)}`);
}

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  return Object(value) === value ? Object.prototype.toString.call(value) : String(value);
}
