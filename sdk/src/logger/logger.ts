import { captureConsole } from '../bridges/console.ts';
import { severityOfName } from '../bridges/levels.ts';
import { pinoDestination } from '../bridges/pino.ts';
import type { BridgeOptions, CaptureOptions, PinoDestination, WinstonOptions } from '../bridges/types.ts';
import { winstonTransport } from '../bridges/winston.ts';
import type { CheckpointOptions } from '../checkpoints/entry.ts';
import { describe } from '../core/arguments.ts';
import { bindingOnDemand, bindMethod, defineMethod, methodNames } from '../core/bound-methods.ts';
import { stackAbove } from '../core/caller.ts';
import { LoggerCore, snapshotFields } from '../core/logger-core.ts';
import { SharedState } from '../core/shared-state.ts';
import type { Threshold } from '../core/threshold.ts';
import { FLUSH_TIMEOUT_MS } from '../limits.ts';
import { check, checkAll, hex, json, numOutput, output } from '../lines/blocks.ts';
import { header } from '../lines/header.ts';
import { observe, observeSet } from '../lines/observed.ts';
import { startProgress } from '../lines/progress.ts';
import { flowAttributes } from '../lines/tags.ts';
import { startSteps, startTimer } from '../lines/timing.ts';
import type {
  HeaderOptions,
  Observed,
  ObservedSet,
  ObserveOptions,
  Progress,
  ProgressOptions,
  StepCounter,
  Timer,
} from '../lines/types.ts';
import { CONTEXT_KEY, DISPLAY_KEY, STACK_KEY } from '../record/keys.ts';
import type { Serializers } from '../record/serializers.ts';
import { DEBUG, DEBUG1, DEBUG2, ERROR, FATAL, INFO, TRACE, WARN } from '../record/severity.ts';
import type { Stats } from '../record/stats.ts';
import { VERSION } from '../record/version.ts';
import type { ChildOptions, Format, LoggerOptions } from '../settings/options.ts';
import {
  type CustomLevels,
  type LevelMapping,
  levelMapping,
  levelOfSeverity,
  numberOfSeverity,
  severityOfLevel,
  severityOfNumber,
} from '../settings/pino-levels.ts';
import { Emitter } from './emitter.ts';

/**
 * TypeScript compares overloads with their type parameters erased, and the first branch is taken only then. It lets
 * `child` fit both pino's type and a subclass that gives a plain `Logger`.
 */
type CustomMethods<Custom extends string> = unknown extends Custom
  ? Custom
  : Record<Custom, (...args: unknown[]) => void>;

type LevelChange = [level: string, value: number, oldLevel: string, oldValue: number, logger: Logger];

/**
 * Emits OpenTelemetry log records, and prints them while no collector takes them.
 *
 * The logging methods fill placeholders such as `%s`, and join their other arguments with spaces. A plain object,
 * first or last, is the attributes, and an `Error` in any position is recorded with its stack. Every method works
 * detached, and the logger can stand in for pino's.
 */
export class Logger extends Emitter<LevelChange> {
  readonly #shared: SharedState;
  #core: LoggerCore;
  // The level is tested here too, so that a disabled call ends before its arguments are passed on.
  readonly #threshold: Threshold;
  #onChild: ((child: Logger) => void) | undefined;

  /** Creates a logger for the service `name`. Throws a `TypeError` that names any invalid setting. */
  constructor(name: string, options?: LoggerOptions) {
    super();
    // `child` passes a core in place of the options.
    const isChild = options instanceof LoggerCore;
    this.#core = isChild ? options : LoggerCore.first(new SharedState(name, options), new.target.name);
    this.#shared = this.#core.shared;
    this.#threshold = this.#core.traits.threshold;
    if (!isChild) for (const method of METHODS) bindMethod(this, new.target.prototype, method);
  }

  /** The lowest level that is logged, or `'silent'`. */
  get level(): string {
    return levelOfSeverity(this.#threshold.severity, this.customLevels);
  }

  /** Also changes the level of the children that have none of their own. Throws if there is no such level. */
  set level(level: string) {
    const old = [this.level, this.levelVal];
    this.#core.setLevel(severityOfLevel('the level', level, this.customLevels));
    this.emit('level-change', this.level, this.levelVal, ...old, this);
  }

  /** Says whether a call at this level would be logged. */
  isLevelEnabled(level: string): boolean {
    const { customLevels } = this;
    const severity = Object.hasOwn(customLevels, level)
      ? severityOfNumber(customLevels[level])
      : severityOfName(level);
    return severity !== undefined && this.#core.isOn(severity);
  }

  /** Logs nothing. It is for code that chooses a method by the name of a level. */
  silent(..._args: unknown[]): void {}

  /** Logs the finest detail, which the default level leaves out. */
  trace(...args: unknown[]): void {
    if (this.#threshold.severity <= TRACE) this.#core.say(TRACE, args);
  }

  /** Logs detail for debugging. */
  debug(...args: unknown[]): void {
    if (this.#threshold.severity <= DEBUG) this.#core.say(DEBUG, args);
  }

  /** Logs an ordinary event. */
  info(...args: unknown[]): void {
    if (this.#threshold.severity <= INFO) this.#core.say(INFO, args);
  }

  /** Logs something that may need attention. */
  warn(...args: unknown[]): void {
    if (this.#threshold.severity <= WARN) this.#core.say(WARN, args);
  }

  /** The same as `warn`. */
  warning(...args: unknown[]): void {
    this.warn(...args);
  }

  /** Logs a failure. */
  error(...args: unknown[]): void {
    if (this.#threshold.severity <= ERROR) this.#core.say(ERROR, args);
  }

  /** Logs a caught error, at the level `error`. The attribute `maxLines` shortens its stack where it is shown. */
  exception(...args: unknown[]): void {
    if (this.#threshold.severity <= ERROR) this.#core.say(ERROR, args, 'exception');
  }

  /** Logs a failure that the program cannot survive. It does not end the program. */
  fatal(...args: unknown[]): void {
    if (this.#threshold.severity <= FATAL) this.#core.say(FATAL, args);
  }

  /** The same as `fatal`. */
  critical(...args: unknown[]): void {
    this.fatal(...args);
  }

  /** Logs the least detailed of three grades of debugging. */
  debug1(...args: unknown[]): void {
    if (this.#threshold.severity <= DEBUG1) this.#core.say(DEBUG1, args, 'debug1');
  }

  /** Logs more detail, which `level: 'debug1'` leaves out. */
  debug2(...args: unknown[]): void {
    if (this.#threshold.severity <= DEBUG2) this.#core.say(DEBUG2, args, 'debug2');
  }

  /** Logs the most detail, which `level: 'debug2'` leaves out. */
  debug3(...args: unknown[]): void {
    if (this.#threshold.severity <= DEBUG) this.#core.say(DEBUG, args, 'debug3');
  }

  /** Logs the start of a piece of work, after `====`. */
  start(...args: unknown[]): void {
    if (this.#threshold.severity <= INFO) this.#core.say(INFO, args, 'start');
  }

  /** Logs an ordinary line. */
  line(...args: unknown[]): void {
    if (this.#threshold.severity <= INFO) this.#core.say(INFO, args, 'line');
  }

  /** Logs a line that stands out, after `--->`. */
  highlight(...args: unknown[]): void {
    if (this.#threshold.severity <= INFO) this.#core.say(INFO, args, 'highlight');
  }

  /** Logs something that went well, after `OK`. */
  ok(...args: unknown[]): void {
    if (this.#threshold.severity <= INFO) this.#core.say(INFO, args, 'ok');
  }

  /** Like `ok`, with a kind of its own. */
  success(...args: unknown[]): void {
    if (this.#threshold.severity <= INFO) this.#core.say(INFO, args, 'success');
  }

  /** Logs a failure, after `ERR`. */
  err(...args: unknown[]): void {
    if (this.#threshold.severity <= ERROR) this.#core.say(ERROR, args, 'err');
  }

  /** Logs something that should never happen, after `BUG`, at the level `error`. */
  bug(...args: unknown[]): void {
    if (this.#threshold.severity <= ERROR) this.#core.say(ERROR, args, 'bug');
  }

  /** Logs detail for debugging, after `DBG`. */
  dbg(...args: unknown[]): void {
    if (this.#threshold.severity <= DEBUG) this.#core.say(DEBUG, args, 'dbg');
  }

  /** Logs a line that is shown with no time or prefix. */
  raw(...args: unknown[]): void {
    if (this.#threshold.severity <= INFO) this.#core.say(INFO, args, 'raw');
  }

  /** Logs a line of another program's output, with its number unless that is null. */
  output(lineNumber: number | null | undefined, ...args: unknown[]): void {
    output(this.#core, lineNumber, args);
  }

  /** Logs each line as `output`, numbered from 1. */
  numOutput(lines: Iterable<unknown>): void {
    numOutput(this.#core, lines);
  }

  /** Logs as `ok` or as `err`. */
  check(isOk: unknown, ...args: unknown[]): void {
    check(this.#core, isOk, args);
  }

  /** Logs a title with the outcome, and lines below it, all as `ok` or as `err`. */
  checkAll(isOk: unknown, title: string, lines: Iterable<unknown>): void {
    checkAll(this.#core, isOk, title, lines);
  }

  /** Logs a message, and below it a value as indented JSON. */
  json(value: unknown, ...args: unknown[]): void {
    json(this.#core, value, args);
  }

  /** Logs a message, and below it bytes, or text as UTF-8, in hex. */
  hex(data: string | ArrayBuffer | ArrayBufferView | readonly number[], ...args: unknown[]): void {
    hex(this.#core, data, args);
  }

  /** Adds a dot to a line of dots. */
  dot(): void {
    if (this.#threshold.severity <= INFO) this.#core.say(INFO, ['.'], 'dot');
  }

  /** Shows the date and time, from which the format `elapsed` then counts. */
  fullDts(): void {
    if (this.#threshold.severity <= INFO) this.#core.say(INFO, ['DTS'], 'dts');
  }

  /** Logs a rule across the stream, with a label if there is one. */
  divider(...args: unknown[]): void {
    if (this.#threshold.severity <= INFO) this.#core.say(INFO, args, 'divider');
  }

  /** Logs the stack of this call, at the level `error`. */
  traceback(...args: unknown[]): void {
    if (this.#threshold.severity <= ERROR)
      this.#core.say(ERROR, args.length > 0 ? args : ['Traceback'], 'exception', {
        [STACK_KEY]: stackAbove(Logger.prototype.traceback),
      });
  }

  /** Logs where and with what the program runs. */
  header(options?: HeaderOptions): void {
    header(this.#core, options);
  }

  /** Starts a timer, whose `stop` logs how long it ran. */
  timer(label = 'Timer'): Timer {
    return startTimer(this.#core, label);
  }

  /** Starts a counter that logs its pace at each multiple of `step`. */
  steps(step: number, what = 'lines written'): StepCounter {
    return startSteps(this.#core, step, what);
  }

  /** Starts a progress bar, which the dashboard shows as a checkpoint. */
  progress(total = 100, options?: ProgressOptions): Progress {
    return startProgress(this.#core, total, options);
  }

  /** Watches a value, and logs its changes as the attribute `name`, which the dashboard can chart. */
  observe<Value>(name: string, value: Value, options?: ObserveOptions<Value>): Observed<Value> {
    return observe(this.#core, name, value, options);
  }

  /** Watches several values, which a terminal shows on one updating line. */
  observeSet<Values extends object>(values: Values): ObservedSet<Values> {
    return observeSet(this.#core, values);
  }

  /** Tags the records of the rest of this async flow. With no argument, it stops that. */
  tag(tag?: string | null): void {
    this.#shared.flow.enter(flowAttributes(tag));
  }

  /** Runs `action` with a tag, or with attributes and their `tag`, on all that it logs. Gives its result. */
  context<Result>(fields: string | object, action: () => Result): Result {
    return this.#shared.flow.run(flowAttributes(fields), action);
  }

  /** Puts `[context]` before this logger's messages and those of its later children. `''` stops that. */
  setContext(context: string): void {
    this.#core = this.#core.with({ [CONTEXT_KEY]: context });
  }

  /** With false, only errors and worse are printed and written from now on. */
  setVerbose(verbose: boolean): void {
    this.#shared.changeLook('verbose', verbose);
  }

  /** Changes how records are printed and written from now on. Throws if there is no such format. */
  setFormat(format: Format): void {
    this.#shared.changeLook('format', format);
  }

  /** Changes how many dots make a line. */
  setMaxDots(maxDots: number): void {
    this.#shared.changeLook('maxDots', maxDots);
  }

  /** Logs each call of `console.log` and its kin. Gives a function that stops that. */
  captureConsole(options?: CaptureOptions): () => void {
    return captureConsole(this.#core, options);
  }

  /** Gives a destination for pino: `pino(log.pinoDestination())`. */
  pinoDestination(options?: BridgeOptions): PinoDestination {
    return pinoDestination(this.#core, options);
  }

  /** Gives a transport for winston: `createLogger({ transports: [log.winstonTransport()] })`. */
  winstonTransport<Transport = never>(options?: WinstonOptions): Transport {
    return winstonTransport(this.#core, options) as Transport;
  }

  /** Returns a logger that adds `bindings`, as they are now, to each record. Throws if an option is invalid. */
  child(bindings: object, options?: ChildOptions & { customLevels?: undefined }): Logger;
  /** Returns a child that also has a method for each of `customLevels`. */
  child<Custom extends string = never>(
    bindings: object,
    options?: ChildOptions<Custom>,
  ): Logger & CustomMethods<Custom>;
  child(bindings: object, options?: ChildOptions<string>): Logger {
    const core = this.#core.child(bindings, options, ChildLogger.name);
    const child: Logger = new ChildLogger(this.#shared.settings.name, core as LoggerOptions);
    const { customLevels } = core.traits.inherited;
    for (const name in customLevels) {
      const severity = severityOfNumber(customLevels[name]);
      defineMethod(child, name, (...args) => child.#core.say(severity, args));
    }
    child.#onChild = this.#onChild;
    this.#onChild?.(child);
    return child;
  }

  /** A copy of the attributes that this logger adds to each record. */
  bindings(): Record<string, unknown> {
    return { ...snapshotFields(this.#core.bindings) };
  }

  /** Adds attributes to this logger's records and those of its later children. */
  setBindings(bindings: object): void {
    this.#core = this.#core.with(bindings);
  }

  /** Called with each later child, and with theirs. */
  get onChild(): (child: object) => void {
    return (this.#onChild ?? (() => {})) as (child: object) => void;
  }

  set onChild(listener: (child: Logger) => void) {
    this.#onChild = listener;
  }

  /** The serializers that apply. Fastify reads them, and adds its own only for other names. */
  get serializers(): Serializers {
    return { ...this.#core.serializers };
  }

  /** What stands before each message. */
  get msgPrefix(): string | undefined {
    return this.#core.traits.inherited.msgPrefix;
  }

  /** The level as a number on pino's scale. */
  get levelVal(): number {
    return numberOfSeverity(this.#threshold.severity);
  }

  /** The names and numbers of the levels on pino's scale. */
  get levels(): LevelMapping {
    return levelMapping(this.customLevels);
  }

  /** The levels that the option `customLevels` of `child` has added. */
  get customLevels(): CustomLevels {
    return this.#core.traits.inherited.customLevels;
  }

  /** False, because the standard levels always exist. */
  get useOnlyCustomLevels(): boolean {
    return false;
  }

  /** True, because records name their level. */
  get useLevelLabels(): boolean {
    return true;
  }

  /** The SDK's version. */
  get version(): string {
    return VERSION;
  }

  /** A child whose records go to the file, the writers and the collector, but not to the console. */
  get fileOnly(): Logger {
    return this.child({ [DISPLAY_KEY]: false });
  }

  /** The absolute path of the log file, if there is one. */
  get path(): string | undefined {
    return this.#shared.settings.path;
  }

  /** Empties the log file, or in a test mode `utLines`. The collector and the console keep what they got. */
  clear(): void {
    this.#shared.clear();
  }

  /** Writes a checkpoint to disk, and then sends it. Throws if it could not be loaded again as it is. */
  save(name: string, data?: unknown, options?: CheckpointOptions): void {
    this.#shared.checkpoints.save(name, data, options);
  }

  /** Gives a checkpoint's data from disk, else from the collector, else null. It never throws. */
  load<Data = unknown>(name: string): Promise<Data | null> {
    return this.#shared.checkpoints.load(name) as Promise<Data | null>;
  }

  /** The names of the checkpoints on disk, most recent first. */
  checkpoints(): string[] {
    return this.#shared.checkpoints.names();
  }

  /** Deletes a checkpoint, on disk and at the collector. */
  deleteCheckpoint(name: string): void {
    this.#shared.checkpoints.delete(name);
  }

  /** Shows a checkpoint in the dashboard without keeping it on disk. It never throws. */
  report(name: string, data?: unknown, options: CheckpointOptions = {}): void {
    this.#shared.checkpoints.report(name, data, options);
  }

  /**
   * Gives true once all that was logged since the last flush is delivered or printed, else false. It takes the
   * milliseconds to wait, or as in pino a callback, which gets an error in place of false.
   */
  flush(given: number | ((error?: Error) => void) = FLUSH_TIMEOUT_MS): Promise<boolean> {
    if (typeof given !== 'function') return this.#shared.flush(given);
    return this.#shared.flush(FLUSH_TIMEOUT_MS).then((isFlushed) => {
      given(isFlushed ? undefined : new Error('lanner: not every record was delivered or printed'));
      return isFlushed;
    });
  }

  /** Flushes, prints what could not be delivered, and stops this logger, its parents and its children. */
  shutdown(timeoutMs: number = FLUSH_TIMEOUT_MS): Promise<boolean> {
    return this.#shared.shutdown(timeoutMs);
  }

  /** Says what has become of every record so far. */
  stats(): Stats {
    return this.#shared.stats();
  }

  /** Like `stats`, after waiting for Lanner to say how many dashboards are open. */
  freshStats(): Promise<Stats> {
    return this.#shared.freshStats();
  }

  /** The formatted lines so far, in the modes `'ut'` and `'mock'`. */
  get utLines(): string[] {
    return this.#shared.lines;
  }

  /** Replaces the lines so far: `log.utLines = []` empties them. */
  set utLines(lines: string[]) {
    this.#shared.lines.splice(0, Number.POSITIVE_INFINITY, ...lines);
  }

  /** Empties `utLines`. */
  utClear(): void {
    this.#shared.lines.length = 0;
  }
}

const METHODS = methodNames(Logger.prototype);

/** A server makes a child for each request, which is too often to bind all the methods. */
class ChildLogger extends Logger {}
Object.setPrototypeOf(ChildLogger.prototype, bindingOnDemand(Logger.prototype, pinoInternal));

/**
 * With `customProps`, pino-http reads two private symbols of pino's to see if a logger has those bindings already.
 * The answer is always no, because binding a key again only replaces it.
 */
function pinoInternal({ description }: symbol): unknown {
  if (description === 'pino.chindings') return '';
  return description === 'pino.stringify' ? (value: unknown) => describe(value, undefined) : undefined;
}
