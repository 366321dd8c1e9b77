import { toText } from './json.ts';
import { MAX_RECORD_BYTES } from './limits.ts';
import { type Redaction, redactedSnapshot } from './redact.ts';
import type { Attributes, Emit } from './sink.ts';
import { emptyMap, keysOf, read } from './snapshot.ts';
import { isError, isPlainObject } from './value-types.ts';

/** Turns the arguments of a logging call into one record, which also gets the attributes `added`. */
export function emitArguments(
  emit: Emit,
  severity: number,
  args: unknown[],
  redact: Redaction | undefined,
  added?: Attributes,
): void {
  const first = args[0];
  // The usual shapes of call allocate nothing here.
  if (added === undefined && args.length <= 2) {
    const second = args[1];
    if (typeof first === 'string' && (args.length === 1 || isPlainObject(second))) {
      emit(severity, first, second as Attributes | undefined);
      return;
    }
    if (typeof second === 'string' && isPlainObject(first)) {
      emit(severity, second, first);
      return;
    }
  }

  const attributes = emptyMap<unknown>();
  const words: string[] = [];
  let length = 0;
  let error: Error | undefined;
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
  if (error !== undefined) {
    Object.assign(attributes, exceptionAttributes(redactedSnapshot(error, redact)));
    if (words.length === 0) {
      words.push(describe(attributes['exception.message'] || attributes['exception.type'], undefined));
    }
  }
  emit(severity, words.join(' '), Object.assign(attributes, added));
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
