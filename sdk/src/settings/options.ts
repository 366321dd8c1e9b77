import type { Serializers } from '../record/serializers.ts';
import type { Level } from '../record/severity.ts';
import type { Writer } from '../record/writer.ts';
import type { Provider } from './provider.ts';

// The first of each list is the default.
export const CONSOLE_MODES = ['fallback', 'always', 'never'] as const;
export const FORMATS = [
  'elapsed',
  'prefix',
  'none',
  'clock',
  'json',
  'columns',
  'brackets',
  'labels',
] as const;
export const MODES = ['normal', 'ut', 'mock', 'null'] as const;
export const OVERFLOWS = ['drop', 'block', 'raise'] as const;

/** When records are printed. */
export type ConsoleMode = (typeof CONSOLE_MODES)[number];
/** How a printed record looks. */
export type Format = (typeof FORMATS)[number];
/** Where records go. */
export type Mode = (typeof MODES)[number];
/** What a call does when the queue is full. */
export type Overflow = (typeof OVERFLOWS)[number];

type Threshold = Level | 'silent';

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
  /** Attributes of the resource, such as `service.version`. They win over `OTEL_RESOURCE_ATTRIBUTES`. */
  resource?: Readonly<Record<string, string>> | undefined;
  /** When records are printed. Default: `'fallback'`, only while no collector takes them. */
  console?: ConsoleMode | undefined;
  /** How a printed record looks. Default: `'elapsed'`. */
  format?: Format | undefined;
  /** `'ut'` and `'mock'` keep lines in `utLines`; `'null'` discards them. Default: `'normal'`. */
  mode?: Mode | undefined;
  /** The lowest level that is logged, in any case. Default: `'debug'`. */
  level?: Threshold | Uppercase<Threshold> | Capitalize<Threshold> | undefined;
  /** How many records may wait for the collector. Default: 100,000. */
  queueSize?: number | undefined;
  /** How long records gather before the worker thread takes them, in milliseconds. Default: 10. */
  workerIntervalMs?: number | undefined;
  /** With a full queue, lose the oldest records, wait, or throw. Default: `'drop'`. */
  overflow?: Overflow | undefined;
  /** False prints and writes only errors and worse. All records are still exported. Default: true. */
  verbose?: boolean | undefined;
  /** Default: `'auto'`, which colours a terminal unless `NO_COLOR` is set. */
  color?: boolean | 'auto' | undefined;
  /** The levels that are printed to standard error. Default: none. */
  stderr?: readonly Level[] | undefined;
  /** The width of the app and tag columns in the format `'columns'`. Default: 15. */
  columnWidth?: number | undefined;
  /** Stands between those columns and the message. Default: `'|'`. */
  separator?: string | undefined;
  /** How many dots make a line. Default: 25. */
  maxDots?: number | undefined;
  /** How many frames of a stack are printed and written. The collector gets them all. Default: all. */
  maxLines?: number | undefined;
  /** A file that gets every record, whether or not a collector does. Default: none. */
  path?: string | undefined;
  /** False empties the file first. Default: true. */
  append?: boolean | undefined;
  /** Adds the date and time to the file's name: `app_2020-01-01_00.00.00.log`. Default: false. */
  dated?: boolean | undefined;
  /** The file is written once this many records have gathered. Default: 1. */
  flushEvery?: number | undefined;
  /** Fewer records than that are written after this many milliseconds. Default: 250. */
  flushDelayMs?: number | undefined;
  /** Paths of attributes to hide, such as `user.password` or `*.token`. Default: none. */
  redact?: readonly string[] | RedactOptions | undefined;
  /** Functions that replace the values of attributes, by name. Default: none. */
  serializers?: Serializers | undefined;
  /** Adds the file, line and function of each call, at some microseconds each. Default: false. */
  caller?: boolean | undefined;
  /** Destinations of the program's own. Default: none. */
  writers?: readonly Writer[] | undefined;
}

/** The second argument of `child`, with pino's meanings. Other options are ignored. */
export interface ChildOptions<Custom extends string = never> {
  /** The child's own level. Default: it follows its parent's. */
  level?: string | undefined;
  /** Added to the parent's serializers. */
  serializers?: Serializers | undefined;
  /** Added to the parent's paths. A function as the censor counts as the default text. */
  redact?: readonly string[] | (Omit<RedactOptions, 'censor'> & { censor?: unknown }) | undefined;
  /** Stands before each message, after the parent's. */
  msgPrefix?: string | undefined;
  /** More logging methods, with their numbers on pino's scale, where `info` is 30 and `warn` is 40. */
  customLevels?: Readonly<Record<Custom, number>> | undefined;
}

/** The long form of the option `redact`. */
export interface RedactOptions {
  /** The paths to hide. */
  paths: readonly string[];
  /** Takes the place of a hidden value. Default: `'[Redacted]'`. */
  censor?: string | undefined;
  /** Leaves hidden fields out instead. Default: false. */
  remove?: boolean | undefined;
}
