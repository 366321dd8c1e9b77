import { emitArguments } from './arguments.ts';
import { Checkpoints } from './checkpoints/checkpoints.ts';
import type { CheckpointOptions } from './checkpoints/entry.ts';
import { WHOLE } from './limits.ts';
import { openCheckpointPlaces } from './node/checkpoint-places.ts';
import { openSink } from './node/open-sink.ts';
import { type LoggerOptions, parseOptions, type Settings } from './options.ts';
import { DEBUG, ERROR, FATAL, INFO, TRACE, WARN } from './severity.ts';
import type { Attributes, Emit, Sink } from './sink.ts';
import { emptyMap, keysOf, read, snapshot } from './snapshot.ts';
import { type Stats, summarise } from './stats.ts';

const DEFAULT_TIMEOUT_MS = 5000;
const MAX_TIMEOUT_MS = 2 ** 31 - 1;

/** What a logger shares with its children. */
interface Family {
  readonly settings: Settings;
  readonly sink: Sink;
  readonly checkpoints: Checkpoints;
  readonly lines: string[];
  readonly createdAtMs: number;
  shutdown?: Promise<boolean>;
}

/** Takes the place of the options when `child` calls the constructor. */
class Inheritance {
  readonly family: Family;
  readonly bindings: Attributes;

  constructor(family: Family, bindings: Attributes) {
    this.family = family;
    this.bindings = bindings;
  }
}

function found(name: string, options: LoggerOptions | undefined): Inheritance {
  const settings = parseOptions(name, options);
  const lines: string[] = [];
  const places = openCheckpointPlaces(settings);
  const sink = openSink(settings, lines);
  const checkpoints = new Checkpoints(places, (entry, file) => sink.sendCheckpoint(entry, file));
  return new Inheritance({ settings, sink, checkpoints, lines, createdAtMs: performance.now() }, {});
}

/**
 * Emits OpenTelemetry log records, and prints them while no collector takes them.
 *
 * The logging methods join their arguments with spaces. A plain object, first or last, is the
 * attributes, and an `Error` in any position is recorded with its stack.
 */
export class Logger {
  readonly #family: Family;
  readonly #bindings: Attributes;
  readonly #emit: Emit;
  readonly #level: number;

  /** Creates a logger for the service `name`. Throws a `TypeError` that names any invalid setting. */
  constructor(name: string, options?: LoggerOptions) {
    const { family, bindings } = options instanceof Inheritance ? options : found(name, options);
    this.#family = family;
    this.#bindings = bindings;
    this.#emit = family.sink.bind(bindings);
    this.#level = family.settings.mode === 'null' ? FATAL + 1 : family.settings.level;
  }

  /** Logs the finest detail, which the default level leaves out. */
  trace(...args: unknown[]): void {
    if (this.#level <= TRACE) emitArguments(this.#emit, TRACE, args);
  }

  /** Logs detail for debugging. */
  debug(...args: unknown[]): void {
    if (this.#level <= DEBUG) emitArguments(this.#emit, DEBUG, args);
  }

  /** Logs an ordinary event. */
  info(...args: unknown[]): void {
    if (this.#level <= INFO) emitArguments(this.#emit, INFO, args);
  }

  /** Logs something that may need attention. */
  warn(...args: unknown[]): void {
    if (this.#level <= WARN) emitArguments(this.#emit, WARN, args);
  }

  /** The same as `warn`. */
  warning(...args: unknown[]): void {
    this.warn(...args);
  }

  /** Logs a failure. */
  error(...args: unknown[]): void {
    if (this.#level <= ERROR) emitArguments(this.#emit, ERROR, args);
  }

  /** Logs a caught error, at the level `error`. */
  exception(...args: unknown[]): void {
    if (this.#level <= ERROR) emitArguments(this.#emit, ERROR, args, 'exception');
  }

  /** Logs a failure that the program cannot survive. It does not end the program. */
  fatal(...args: unknown[]): void {
    if (this.#level <= FATAL) emitArguments(this.#emit, FATAL, args);
  }

  /** The same as `fatal`. */
  critical(...args: unknown[]): void {
    this.fatal(...args);
  }

  /** Returns a logger that adds `bindings`, as they are now, to each record, and shares all else. */
  child(bindings: object): Logger {
    const merged = Object.assign(emptyMap<unknown>(), this.#bindings);
    for (const key of keysOf(bindings)) {
      const value = read(bindings, key);
      if (value !== undefined) merged[key] = snapshot(value, WHOLE);
    }
    const inheritance = new Inheritance(this.#family, merged);
    return new Logger(this.#family.settings.name, inheritance as LoggerOptions);
  }

  /** Writes a checkpoint to disk, and then sends it. Throws if it could not be loaded again as it is. */
  save(name: string, data?: unknown, options?: CheckpointOptions): void {
    this.#family.checkpoints.save(name, data, options);
  }

  /** Gives a checkpoint's data from disk, else from the collector, else null. It never throws. */
  load<Data = unknown>(name: string): Promise<Data | null> {
    return this.#family.checkpoints.load(name) as Promise<Data | null>;
  }

  /** The names of the checkpoints on disk, most recent first. */
  checkpoints(): string[] {
    return this.#family.checkpoints.names();
  }

  /** Deletes a checkpoint, on disk and at the collector. */
  deleteCheckpoint(name: string): void {
    this.#family.checkpoints.delete(name);
  }

  /** Shows a checkpoint in the dashboard without keeping it on disk. It never throws. */
  report(name: string, data?: unknown, options: CheckpointOptions = {}): void {
    this.#family.checkpoints.report(name, data, options);
  }

  /** Gives true once all that was logged since the last flush is delivered or printed, else false. */
  flush(timeoutMs: number = DEFAULT_TIMEOUT_MS): Promise<boolean> {
    return this.#family.shutdown ?? this.#family.sink.flush(toTimeout(timeoutMs));
  }

  /** Flushes, prints what could not be delivered, and stops this logger, its parents and its children. */
  shutdown(timeoutMs: number = DEFAULT_TIMEOUT_MS): Promise<boolean> {
    this.#family.shutdown ??= this.#family.sink.shutdown(toTimeout(timeoutMs));
    return this.#family.shutdown;
  }

  /** Says what has become of every record so far. */
  stats(): Stats {
    const { sink, settings, createdAtMs } = this.#family;
    return summarise(sink.counts(), settings.queueSize, performance.now() - createdAtMs);
  }

  /** The formatted lines so far, in the modes `'ut'` and `'mock'`. */
  get utLines(): string[] {
    return this.#family.lines;
  }

  /** Empties `utLines`. */
  utClear(): void {
    this.#family.lines.length = 0;
  }
}

function toTimeout(timeoutMs: number): number {
  return timeoutMs > 0 ? Math.min(timeoutMs, MAX_TIMEOUT_MS) : 0;
}
