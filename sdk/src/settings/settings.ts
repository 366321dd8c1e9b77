import { asList, asNumber, asSwitch, asWord, keyOf, type Outside } from '@lanner/protocol/settings';
import { GATHER_MS } from '../limits.ts';
import type { Redaction } from '../record/redact.ts';
import type { Serializers } from '../record/serializers.ts';
import { SEVERITY_BY_LEVEL } from '../record/severity.ts';
import type { Writer } from '../record/writer.ts';
import { DEFAULT_LOOK, type Look } from './look.ts';
import {
  CONSOLE_MODES,
  type ConsoleMode,
  FORMATS,
  MODES,
  type Mode,
  OVERFLOWS,
  type Overflow,
} from './options.ts';
import type { Provider } from './provider.ts';
import {
  failure,
  invalid,
  oneOf,
  parseColor,
  parseCount,
  parseEndpoint,
  parseLevels,
  parsePath,
  parseProvider,
  parseRedaction,
  parseResource,
  parseSerializers,
  parseSwitch,
  parseText,
  parseThreshold,
  parseToken,
  parseUrl,
  parseWidth,
  parseWriters,
  show,
} from './setting-checks.ts';

/** A logger's options, checked, with the variables, the file and the defaults filled in. */
export interface Settings extends Look {
  readonly name: string;
  readonly endpoint: string | undefined;
  readonly token: string | undefined;
  readonly url: string | undefined;
  readonly checkpointPath: string | undefined;
  readonly dashboard: boolean;
  readonly autoOpen: boolean;
  readonly provider: Provider | undefined;
  readonly resource: Readonly<Record<string, string>>;
  readonly console: ConsoleMode;
  readonly mode: Mode;
  readonly level: number;
  readonly queueSize: number;
  readonly workerIntervalMs: number;
  readonly overflow: Overflow;
  readonly path: string | undefined;
  readonly append: boolean;
  readonly dated: boolean;
  readonly flushEvery: number;
  readonly flushDelayMs: number;
  readonly redact: Redaction | undefined;
  readonly serializers: Serializers | undefined;
  readonly caller: boolean;
  readonly writers: readonly Writer[];
}

type Parse<T> = (setting: string, value: unknown) => T;

export function parseOptions(name: unknown, options: unknown = {}, outside: Outside = new Map()): Settings {
  if (typeof name !== 'string' || name === '') throw invalid('the logger name', 'a non-empty string', name);
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw invalid('options', 'an object', options);
  }
  const given: Record<string, unknown> = { ...options };

  /** An option wins over a variable or the file. */
  function setting<T>(
    key: string,
    parse: Parse<T>,
    fromText: (text: string) => unknown = String,
  ): T | undefined {
    if (given[key] !== undefined) return parse(`option "${key}"`, given[key]);
    const written = outside.get(keyOf(key));
    return written && parse(written.origin, fromText(written.text));
  }
  const choice = <T extends string>(key: string, choices: readonly T[]) =>
    setting(key, (origin, value) => oneOf(origin, choices, value), asWord) ?? choices[0];

  const parsed = {
    endpoint: setting('endpoint', parseEndpoint),
    token: setting('token', parseToken),
    url: setting('url', parseUrl),
    checkpointPath: setting('checkpointPath', parsePath),
    dashboard: setting('dashboard', parseSwitch, asSwitch) ?? true,
    autoOpen: setting('autoOpen', parseSwitch, asSwitch) ?? true,
    provider: given.provider === undefined ? undefined : parseProvider(given.provider),
    resource: given.resource === undefined ? {} : parseResource(given.resource),
    console: choice('console', CONSOLE_MODES),
    format: choice('format', FORMATS),
    mode: choice('mode', MODES),
    level: setting('level', parseThreshold) ?? SEVERITY_BY_LEVEL.debug,
    queueSize: setting('queueSize', parseCount, asNumber) ?? 100_000,
    workerIntervalMs: setting('workerIntervalMs', parseCount, asNumber) ?? GATHER_MS,
    overflow: choice('overflow', OVERFLOWS),
    verbose: setting('verbose', parseSwitch, asSwitch) ?? DEFAULT_LOOK.verbose,
    color: setting('color', parseColor, asSwitch) ?? DEFAULT_LOOK.color,
    stderr: setting('stderr', parseLevels, asList) ?? DEFAULT_LOOK.stderr,
    columnWidth: setting('columnWidth', parseWidth, asNumber) ?? DEFAULT_LOOK.columnWidth,
    separator: setting('separator', parseText) ?? DEFAULT_LOOK.separator,
    maxDots: setting('maxDots', parseCount, asNumber) ?? DEFAULT_LOOK.maxDots,
    maxLines: setting('maxLines', parseCount, asNumber),
    path: setting('path', parsePath),
    append: setting('append', parseSwitch, asSwitch) ?? true,
    dated: setting('dated', parseSwitch, asSwitch) ?? false,
    flushEvery: setting('flushEvery', parseCount, asNumber) ?? 1,
    flushDelayMs: setting('flushDelayMs', parseCount, asNumber) ?? 250,
    redact: setting('redact', parseRedaction, asList),
    serializers: setting('serializers', parseSerializers),
    caller: setting('caller', parseSwitch, asSwitch) ?? false,
    writers: setting('writers', parseWriters) ?? [],
  };
  const unknown = Object.keys(given).find((key) => !Object.hasOwn(parsed, key));
  if (unknown !== undefined) {
    throw failure(`unknown option ${show(unknown)}; the options are ${Object.keys(parsed).join(', ')}`);
  }
  return { name, ...parsed };
}
