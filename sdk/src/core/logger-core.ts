import { takeRecord } from '../export/take-record.ts';
import { WHOLE } from '../limits.ts';
import { KIND_KEY } from '../record/keys.ts';
import type { Attributes, Emit } from '../record/log-record.ts';
import { type Redaction, redactAttributes } from '../record/redact.ts';
import { type Serializers, serializeAttributes } from '../record/serializers.ts';
import { SILENT } from '../record/severity.ts';
import { emptyMap, keysOf, read, snapshot } from '../record/snapshot.ts';
import { emitArguments } from './arguments.ts';
import { callerOfClass, FILE_KEY } from './caller.ts';
import { type Inherited, parseChildOptions } from './child-options.ts';
import { fillPlaceholders } from './placeholders.ts';
import type { SharedState } from './shared-state.ts';
import { Threshold } from './threshold.ts';

/** What stays the same when a logger's bindings change. */
interface Traits {
  /** The logger's, as it shows in a stack. */
  readonly className: string;
  readonly threshold: Threshold;
  readonly inherited: Inherited;
}

/** One logger's way to emit, on which every line type and bridge is built. */
export class LoggerCore {
  readonly shared: SharedState;
  readonly traits: Traits;
  readonly bindings: Attributes;
  readonly redact: Redaction | undefined;
  readonly serializers: Serializers | undefined;
  readonly #isPlain: boolean;
  /** Bound at the first record, because many children never log. */
  #toSink: Emit | undefined;

  constructor(shared: SharedState, traits: Traits, bindings: Attributes) {
    const { redact, serializers, msgPrefix } = traits.inherited;
    this.shared = shared;
    this.traits = traits;
    this.bindings = bindings;
    this.redact = redact;
    this.serializers = serializers;
    this.#isPlain = redact === undefined && msgPrefix === undefined;
  }

  static first(shared: SharedState, className: string): LoggerCore {
    const { redact, serializers, level, mode } = shared.settings;
    const threshold = new Threshold(mode === 'null' ? SILENT : level);
    const inherited = { redact, serializers, msgPrefix: undefined, customLevels: {} };
    return new LoggerCore(shared, { className, threshold, inherited }, {});
  }

  /** A core that also adds `bindings`, as they are now. */
  with(bindings: object, traits = this.traits): LoggerCore {
    const { redact, serializers } = traits.inherited;
    const given = serializers ? serializeAttributes(bindings as Attributes, serializers) : bindings;
    const added = snapshotFields(redact ? redactAttributes(given as Attributes, redact) : given);
    const hidesMore = redact !== undefined && redact !== this.redact;
    const kept = hidesMore ? snapshotFields(redactAttributes(this.bindings, redact)) : this.bindings;
    return new LoggerCore(this.shared, traits, Object.assign(emptyMap(), kept, added));
  }

  /** Like `with`, and with a level that can part from this one's. Throws if an option is invalid. */
  child(bindings: object, options: unknown, className: string): LoggerCore {
    const { threshold, inherited: own } = this.traits;
    const { inherited, level } = options ? parseChildOptions(options, own) : { inherited: own };
    const source = level === undefined || this.#isNull ? threshold : level;
    return this.with(bindings, { className, threshold: new Threshold(source), inherited });
  }

  setLevel(severity: number): void {
    if (!this.#isNull) this.traits.threshold.severity = severity;
  }

  isOn(severity: number): boolean {
    return this.traits.threshold.severity <= severity;
  }

  /** Logs the arguments of a call, if the level allows. */
  say(severity: number, args: unknown[], kind?: string, more?: Attributes): void {
    if (!this.isOn(severity)) return;
    const added = kind === undefined ? more : { [KIND_KEY]: kind, ...more };
    emitArguments(this, severity, fillPlaceholders(args, this.redact), added);
  }

  /** Takes a record whatever its level. */
  emit(severity: number, body: string, own: Attributes | undefined): void {
    this.#toSink ??= this.shared.sink.bind(this.bindings);
    if (this.#isPlain && this.shared.isPlain) this.#toSink(severity, body, own);
    else this.#emitFully(this.#toSink, severity, (this.traits.inherited.msgPrefix ?? '') + body, own);
  }

  get #isNull(): boolean {
    return this.shared.settings.mode === 'null';
  }

  #emitFully(toSink: Emit, severity: number, body: string, own: Attributes | undefined): void {
    const { flow, outputs, look, settings } = this.shared;
    const { caller, name } = settings;
    const { redact } = this;
    const inFlow = flow.attributes;
    let attributes = own;
    if (inFlow !== undefined || caller || outputs.length > 0) {
      // Read once, so that a getter gives the sink and each writer the same value.
      const merged = Object.assign(emptyMap<unknown>(), inFlow);
      if (own !== undefined) for (const key of keysOf(own)) merged[key] = read(own, key);
      if (caller && merged[FILE_KEY] === undefined)
        Object.assign(merged, callerOfClass(this.traits.className));
      attributes = merged;
    }
    if (redact && attributes) attributes = redactAttributes(attributes, redact);
    toSink(severity, body, attributes);
    for (const output of outputs)
      output.write(takeRecord(severity, body, attributes, this.bindings), look, name);
  }
}

/** The fields of an object as they are now, without those that are undefined. */
export function snapshotFields(fields: object): Attributes {
  const copy = emptyMap<unknown>();
  for (const key of keysOf(fields)) {
    const value = read(fields, key);
    if (value !== undefined) copy[key] = snapshot(value, WHOLE);
  }
  return copy;
}
