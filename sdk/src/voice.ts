import { emitArguments } from './arguments.ts';
import { callerOfClass, FILE_KEY } from './caller.ts';
import type { Family } from './family.ts';
import { KIND_KEY } from './keys.ts';
import { WHOLE } from './limits.ts';
import { takeRecord } from './otel/take-record.ts';
import { redactAttributes } from './redact.ts';
import type { Attributes, Emit } from './sink.ts';
import { emptyMap, keysOf, read, snapshot } from './snapshot.ts';

/** One logger's way to emit, on which every line type and bridge is built. */
export class Voice {
  readonly family: Family;
  /** Takes a record whatever its level. */
  readonly emit: Emit;
  readonly #bindings: Attributes;
  readonly #className: string;

  /** `className` is the logger's, as it shows in a stack. */
  constructor(family: Family, bindings: Attributes, className: string) {
    this.family = family;
    this.#bindings = bindings;
    this.#className = className;
    const toSink = family.sink.bind(bindings);
    this.emit = (severity, body, own) => {
      if (family.isPlain) toSink(severity, body, own);
      else this.#emitFully(toSink, severity, body, own);
    };
  }

  /** A voice that also adds `bindings`, as they are now. */
  with(bindings: object, className = this.#className): Voice {
    const { redact } = this.family.settings;
    const added = redact ? redactAttributes(bindings as Attributes, redact) : bindings;
    return new Voice(
      this.family,
      Object.assign(emptyMap(), this.#bindings, snapshotFields(added)),
      className,
    );
  }

  isOn(severity: number): boolean {
    return this.family.level <= severity;
  }

  /** Logs the arguments of a call, if the level allows. */
  say(severity: number, args: unknown[], kind?: string, more?: Attributes): void {
    if (!this.isOn(severity)) return;
    const added = kind === undefined ? more : { [KIND_KEY]: kind, ...more };
    emitArguments(this.emit, severity, args, this.family.settings.redact, added);
  }

  #emitFully(toSink: Emit, severity: number, body: string, own: Attributes | undefined): void {
    const { flow, outputs, look, settings } = this.family;
    const { caller, redact, name } = settings;
    const inFlow = flow.attributes;
    let attributes = own;
    if (inFlow !== undefined || caller || outputs.length > 0) {
      // Read once, so that a getter gives the sink and each writer the same value.
      const merged = Object.assign(emptyMap<unknown>(), inFlow);
      if (own !== undefined) for (const key of keysOf(own)) merged[key] = read(own, key);
      if (caller && merged[FILE_KEY] === undefined) Object.assign(merged, callerOfClass(this.#className));
      attributes = merged;
    }
    if (redact && attributes) attributes = redactAttributes(attributes, redact);
    toSink(severity, body, attributes);
    for (const output of outputs)
      output.write(takeRecord(severity, body, attributes, this.#bindings), look, name);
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
