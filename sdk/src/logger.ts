import { emitArguments } from './arguments.ts';
import { captureConsole } from './bridges/console.ts';
import { pinoDestination } from './bridges/pino.ts';
import type { BridgeOptions, CaptureOptions, PinoDestination, WinstonOptions } from './bridges/types.ts';
import { winstonTransport } from './bridges/winston.ts';
import { stackAbove } from './caller.ts';
import type { CheckpointOptions } from './checkpoints/entry.ts';
import { Family } from './family.ts';
import { CONTEXT_KEY, DISPLAY_KEY, STACK_KEY } from './keys.ts';
import { FLUSH_TIMEOUT_MS } from './limits.ts';
import { check, checkAll, hex, json, numOutput, output } from './lines/blocks.ts';
import { header } from './lines/header.ts';
import { observe, observeSet } from './lines/observed.ts';
import { startProgress } from './lines/progress.ts';
import { flowAttributes } from './lines/tags.ts';
import { startSteps, startTimer } from './lines/timing.ts';
import type {
  HeaderOptions,
  Observed,
  ObservedSet,
  ObserveOptions,
  Progress,
  ProgressOptions,
  StepCounter,
  Timer,
} from './lines/types.ts';
import type { Format, LoggerOptions } from './options.ts';
import type { Redaction } from './redact.ts';
import { DEBUG, DEBUG1, DEBUG2, ERROR, FATAL, INFO, TRACE, WARN } from './severity.ts';
import type { Emit } from './sink.ts';
import type { Stats } from './stats.ts';
import { Voice } from './voice.ts';

/**
 * Emits OpenTelemetry log records, and prints them while no collector takes them.
 *
 * The logging methods join their arguments with spaces. A plain object, first or last, is the
 * attributes, and an `Error` in any position is recorded with its stack.
 */
export class Logger {
  readonly #family: Family;
  #voice: Voice;
  // What the hot path needs is one read away. The level is tested here, so a disabled call allocates nothing.
  #emit: Emit;
  readonly #level: number;
  readonly #redact: Redaction | undefined;

  /** Creates a logger for the service `name`. Throws a `TypeError` that names any invalid setting. */
  constructor(name: string, options?: LoggerOptions) {
    // `child` passes a voice in place of the options.
    this.#voice =
      options instanceof Voice ? options : new Voice(new Family(name, options), {}, new.target.name);
    this.#family = this.#voice.family;
    this.#emit = this.#voice.emit;
    this.#level = this.#family.level;
    this.#redact = this.#family.settings.redact;
  }

  /** Logs the finest detail, which the default level leaves out. */
  trace(...args: unknown[]): void {
    if (this.#level <= TRACE) emitArguments(this.#emit, TRACE, args, this.#redact);
  }

  /** Logs detail for debugging. */
  debug(...args: unknown[]): void {
    if (this.#level <= DEBUG) emitArguments(this.#emit, DEBUG, args, this.#redact);
  }

  /** Logs an ordinary event. */
  info(...args: unknown[]): void {
    if (this.#level <= INFO) emitArguments(this.#emit, INFO, args, this.#redact);
  }

  /** Logs something that may need attention. */
  warn(...args: unknown[]): void {
    if (this.#level <= WARN) emitArguments(this.#emit, WARN, args, this.#redact);
  }

  /** The same as `warn`. */
  warning(...args: unknown[]): void {
    this.warn(...args);
  }

  /** Logs a failure. */
  error(...args: unknown[]): void {
    if (this.#level <= ERROR) emitArguments(this.#emit, ERROR, args, this.#redact);
  }

  /** Logs a caught error, at the level `error`. */
  exception(...args: unknown[]): void {
    if (this.#level <= ERROR) this.#voice.say(ERROR, args, 'exception');
  }

  /** Logs a failure that the program cannot survive. It does not end the program. */
  fatal(...args: unknown[]): void {
    if (this.#level <= FATAL) emitArguments(this.#emit, FATAL, args, this.#redact);
  }

  /** The same as `fatal`. */
  critical(...args: unknown[]): void {
    this.fatal(...args);
  }

  /** Logs the least detailed of three grades of debugging. */
  debug1(...args: unknown[]): void {
    if (this.#level <= DEBUG1) this.#voice.say(DEBUG1, args, 'debug1');
  }

  /** Logs more detail, which `level: 'debug1'` leaves out. */
  debug2(...args: unknown[]): void {
    if (this.#level <= DEBUG2) this.#voice.say(DEBUG2, args, 'debug2');
  }

  /** Logs the most detail, which `level: 'debug2'` leaves out. */
  debug3(...args: unknown[]): void {
    if (this.#level <= DEBUG) this.#voice.say(DEBUG, args, 'debug3');
  }

  /** Logs the start of a piece of work, after `====`. */
  start(...args: unknown[]): void {
    if (this.#level <= INFO) this.#voice.say(INFO, args, 'start');
  }

  /** Logs an ordinary line. */
  line(...args: unknown[]): void {
    if (this.#level <= INFO) this.#voice.say(INFO, args, 'line');
  }

  /** Logs a line that stands out, after `--->`. */
  highlight(...args: unknown[]): void {
    if (this.#level <= INFO) this.#voice.say(INFO, args, 'highlight');
  }

  /** Logs something that went well, after `OK`. */
  ok(...args: unknown[]): void {
    if (this.#level <= INFO) this.#voice.say(INFO, args, 'ok');
  }

  /** Like `ok`, with a kind of its own. */
  success(...args: unknown[]): void {
    if (this.#level <= INFO) this.#voice.say(INFO, args, 'success');
  }

  /** Logs a failure, after `ERR`. */
  err(...args: unknown[]): void {
    if (this.#level <= ERROR) this.#voice.say(ERROR, args, 'err');
  }

  /** Logs something that should never happen, after `BUG`, at the level `error`. */
  bug(...args: unknown[]): void {
    if (this.#level <= ERROR) this.#voice.say(ERROR, args, 'bug');
  }

  /** Logs detail for debugging, after `DBG`. */
  dbg(...args: unknown[]): void {
    if (this.#level <= DEBUG) this.#voice.say(DEBUG, args, 'dbg');
  }

  /** Logs a line that is shown with no time or prefix. */
  raw(...args: unknown[]): void {
    if (this.#level <= INFO) this.#voice.say(INFO, args, 'raw');
  }

  /** Logs a line of another program's output, with its number unless that is null. */
  output(lineNumber: number | null | undefined, ...args: unknown[]): void {
    output(this.#voice, lineNumber, args);
  }

  /** Logs each line as `output`, numbered from 1. */
  numOutput(lines: Iterable<unknown>): void {
    numOutput(this.#voice, lines);
  }

  /** Logs as `ok` or as `err`. */
  check(isOk: unknown, ...args: unknown[]): void {
    check(this.#voice, isOk, args);
  }

  /** Logs a title with the outcome, and lines below it, all as `ok` or as `err`. */
  checkAll(isOk: unknown, title: string, lines: Iterable<unknown>): void {
    checkAll(this.#voice, isOk, title, lines);
  }

  /** Logs a message, and below it a value as indented JSON. */
  json(value: unknown, ...args: unknown[]): void {
    json(this.#voice, value, args);
  }

  /** Logs a message, and below it bytes, or text as UTF-8, in hex. */
  hex(data: string | ArrayBuffer | ArrayBufferView | readonly number[], ...args: unknown[]): void {
    hex(this.#voice, data, args);
  }

  /** Adds a dot to a line of dots. */
  dot(): void {
    if (this.#level <= INFO) this.#voice.say(INFO, ['.'], 'dot');
  }

  /** Shows the date and time, from which the format `elapsed` then counts. */
  fullDts(): void {
    if (this.#level <= INFO) this.#voice.say(INFO, ['DTS'], 'dts');
  }

  /** Logs a rule across the stream, with a label if there is one. */
  divider(...args: unknown[]): void {
    if (this.#level <= INFO) this.#voice.say(INFO, args, 'divider');
  }

  /** Logs the stack of this call, at the level `error`. */
  traceback(...args: unknown[]): void {
    if (this.#level <= ERROR)
      this.#voice.say(ERROR, args.length > 0 ? args : ['Traceback'], 'exception', {
        [STACK_KEY]: stackAbove(Logger.prototype.traceback),
      });
  }

  /** Logs where and with what the program runs. */
  header(options?: HeaderOptions): void {
    header(this.#voice, options);
  }

  /** Starts a timer, whose `stop` logs how long it ran. */
  timer(label = 'Timer'): Timer {
    return startTimer(this.#voice, label);
  }

  /** Starts a counter that logs its pace at each multiple of `step`. */
  steps(step: number, what = 'lines written'): StepCounter {
    return startSteps(this.#voice, step, what);
  }

  /** Starts a progress bar, which the dashboard shows as a checkpoint. */
  progress(total = 100, options?: ProgressOptions): Progress {
    return startProgress(this.#voice, total, options);
  }

  /** Watches a value, and logs its changes as the attribute `name`, which the dashboard can chart. */
  observe<Value>(name: string, value: Value, options?: ObserveOptions<Value>): Observed<Value> {
    return observe(this.#voice, name, value, options);
  }

  /** Watches several values, which a terminal shows on one updating line. */
  observeSet<Values extends object>(values: Values): ObservedSet<Values> {
    return observeSet(this.#voice, values);
  }

  /** Tags the records of the rest of this async flow. With no argument, it stops that. */
  tag(tag?: string | null): void {
    this.#family.flow.enter(flowAttributes(tag));
  }

  /** Runs `action` with a tag, or with attributes and their `tag`, on all that it logs. Gives its result. */
  context<Result>(fields: string | object, action: () => Result): Result {
    return this.#family.flow.run(flowAttributes(fields), action);
  }

  /** Puts `[context]` before this logger's messages and those of its later children. `''` stops that. */
  setContext(context: string): void {
    this.#voice = this.#voice.with({ [CONTEXT_KEY]: context });
    this.#emit = this.#voice.emit;
  }

  /** With false, only errors and worse are printed and written from now on. */
  setVerbose(verbose: boolean): void {
    this.#family.changeLook('verbose', verbose);
  }

  /** Changes how records are printed and written from now on. Throws if there is no such format. */
  setFormat(format: Format): void {
    this.#family.changeLook('format', format);
  }

  /** Changes how many dots make a line. */
  setMaxDots(maxDots: number): void {
    this.#family.changeLook('maxDots', maxDots);
  }

  /** Logs each call of `console.log` and its kin. Gives a function that stops that. */
  captureConsole(options?: CaptureOptions): () => void {
    return captureConsole(this.#voice, options);
  }

  /** Gives a destination for pino: `pino(log.pinoDestination())`. */
  pinoDestination(options?: BridgeOptions): PinoDestination {
    return pinoDestination(this.#voice, options);
  }

  /** Gives a transport for winston: `createLogger({ transports: [log.winstonTransport()] })`. */
  winstonTransport<Transport = never>(options?: WinstonOptions): Transport {
    return winstonTransport(this.#voice, options) as Transport;
  }

  /** Returns a logger that adds `bindings`, as they are now, to each record, and shares all else. */
  child(bindings: object): Logger {
    return new Logger(this.#family.settings.name, this.#voice.with(bindings, Logger.name) as LoggerOptions);
  }

  /** A child whose records go to the file, the writers and the collector, but not to the console. */
  get fileOnly(): Logger {
    return this.child({ [DISPLAY_KEY]: false });
  }

  /** The absolute path of the log file, if there is one. */
  get path(): string | undefined {
    return this.#family.settings.path;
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
  flush(timeoutMs: number = FLUSH_TIMEOUT_MS): Promise<boolean> {
    return this.#family.flush(timeoutMs);
  }

  /** Flushes, prints what could not be delivered, and stops this logger, its parents and its children. */
  shutdown(timeoutMs: number = FLUSH_TIMEOUT_MS): Promise<boolean> {
    return this.#family.shutdown(timeoutMs);
  }

  /** Says what has become of every record so far. */
  stats(): Stats {
    return this.#family.stats();
  }

  /** Like `stats`, after waiting for Lanner to say how many dashboards are open. */
  freshStats(): Promise<Stats> {
    return this.#family.freshStats();
  }

  /** The formatted lines so far, in the modes `'ut'` and `'mock'`. */
  get utLines(): string[] {
    return this.#family.lines;
  }

  /** Replaces the lines so far: `log.utLines = []` empties them. */
  set utLines(lines: string[]) {
    this.#family.lines.splice(0, Number.POSITIVE_INFINITY, ...lines);
  }

  /** Empties `utLines`. */
  utClear(): void {
    this.#family.lines.length = 0;
  }
}
