import { MAX_RECORD_BYTES } from '../limits.ts';
import { toText } from '../record/json.ts';
import type { Attributes, Emit } from '../record/log-record.ts';
import { type Redaction, redactAttributes, redactedSnapshot } from '../record/redact.ts';
import { type Serializers, serialize } from '../record/serializers.ts';
import { emptyMap, keysOf, read } from '../record/snapshot.ts';
import { isError, isPlainObject } from '../record/value-types.ts';

/** As in pino, an error under one of these is the record's exception. */
const ERROR_KEYS = ['err', 'error'];

interface Target {
  readonly emit: Emit;
  readonly redact: Redaction | undefined;
  readonly serializers: Serializers | undefined;
}

/** Turns the arguments of a logging call into one record, which also gets the attributes `added`. */
export function emitArguments(target: Target, severity: number, args: unknown[], added?: Attributes): void {
  const first = args[0];
  const second = args[1];
  // The usual shapes of call allocate nothing here.
  if (added === undefined && args.length <= 2) {
    if (typeof first === 'string' && (args.length === 1 || isReady(second, target))) {
      target.emit(severity, first, second as Attributes | undefined);
      return;
    }
    if (typeof second === 'string' && isReady(first, target)) {
      target.emit(severity, second, first);
      return;
    }
  }
  // Fastify and pino-http pass undefined for a message that they do not have.
  const hasNoMessage = args.length === 2 && second === undefined && isPlainObject(first);
  emitAnyArguments(target, severity, hasNoMessage ? [first] : args, added);
}

/** True of attributes that can be recorded as they are. */
function isReady(value: unknown, { serializers }: Target): value is Attributes {
  if (!isPlainObject(value)) return false;
  try {
    if (serializers !== undefined) for (const key in value) if (key in serializers) return false;
    return !('err' in value || 'error' in value);
  } catch {
    return false;
  }
}

function emitAnyArguments(target: Target, severity: number, args: unknown[], added?: Attributes): void {
  const { redact, serializers } = target;
  const attributes = emptyMap<unknown>();
  const words: string[] = [];
  let length = 0;
  let error: unknown;
  for (const [index, arg] of args.entries()) {
    if ((index === 0 || index === args.length - 1) && isPlainObject(arg)) {
      for (const key of keysOf(arg)) attributes[key] = read(arg, key);
    } else if (error === undefined && isError(arg)) {
      error = arg;
    } else if (length <= MAX_RECORD_BYTES) {
      const word = describe(arg, redact);
      words.push(word);
      length += word.length + 1;
    }
  }
  const errorKey = error === undefined ? ERROR_KEYS.find((key) => isError(attributes[key])) : undefined;
  if (serializers !== undefined) {
    for (const key in attributes) attributes[key] = serialize(key, attributes[key], serializers);
  }
  if (errorKey !== undefined) {
    error = attributes[errorKey];
    delete attributes[errorKey];
  } else if (error !== undefined) {
    error = serialize('err', error, serializers);
  }
  if (error !== undefined) {
    Object.assign(attributes, exceptionUnder(errorKey ?? 'err', error, redact));
    const summary = attributes['exception.message'] || attributes['exception.type'];
    if (words.length === 0) words.push(describe(summary ?? '', undefined));
  }
  target.emit(severity, words.join(' '), Object.assign(attributes, added));
}

/** Paths count from the top of the error, and also as pino's users write them, such as `err.config`. */
export function exceptionUnder(key: string, error: unknown, redact: Redaction | undefined): Attributes {
  const copy = redactedSnapshot(error, redact);
  const shown = redact ? redactAttributes({ [key]: copy }, redact)[key] : copy;
  return shown === undefined ? {} : exceptionAttributes(shown);
}

/** A value as part of a message. */
export function describe(value: unknown, redact: Redaction | undefined): string {
  if (typeof value === 'string') return value;
  return value === undefined ? 'undefined' : toText(redactedSnapshot(value, redact));
}

// https://opentelemetry.io/docs/specs/semconv/exceptions/exceptions-logs/
export function exceptionAttributes(errorSnapshot: unknown): Attributes {
  const fields = Object.entries(isPlainObject(errorSnapshot) ? errorSnapshot : { message: errorSnapshot });
  return Object.fromEntries(
    fields.map(([key, value]) => [`exception.${key === 'stack' ? 'stacktrace' : key}`, value]),
  );
}
