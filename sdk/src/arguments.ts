import { toText } from './json.ts';
import { MAX_RECORD_BYTES, WHOLE } from './limits.ts';
import { type Attributes, type Emit, KIND_KEY } from './sink.ts';
import { emptyMap, isError, keysOf, read, snapshot } from './snapshot.ts';

/** Turns the arguments of a logging call into one record. */
export function emitArguments(emit: Emit, severity: number, args: unknown[], kind?: string): void {
  const first = args[0];
  // The usual shapes of call allocate nothing here.
  if (kind === undefined && args.length <= 2) {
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
    } else if (error === undefined && isErrorArgument(arg)) {
      error = arg;
    } else if (length <= MAX_RECORD_BYTES) {
      const word = describe(arg);
      words.push(word);
      length += word.length + 1;
    }
  }
  if (error !== undefined) {
    addException(attributes, error);
    if (words.length === 0) {
      words.push(describe(attributes['exception.message'] || attributes['exception.type']));
    }
  }
  if (kind !== undefined) attributes[KIND_KEY] = kind;
  emit(severity, words.join(' '), attributes);
}

export function isPlainObject(value: unknown): value is Attributes {
  if (typeof value !== 'object' || value === null) return false;
  try {
    const prototype: unknown = Object.getPrototypeOf(value);
    // The last test recognises Object.prototype of another realm.
    return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
  } catch {
    return false;
  }
}

function isErrorArgument(value: unknown): value is Error {
  try {
    return typeof value === 'object' && value !== null && isError(value);
  } catch {
    return false;
  }
}

function describe(value: unknown): string {
  if (typeof value === 'string') return value;
  return value === undefined ? 'undefined' : toText(snapshot(value, WHOLE));
}

// https://opentelemetry.io/docs/specs/semconv/exceptions/exceptions-logs/
function addException(attributes: Record<string, unknown>, error: Error): void {
  const fields = snapshot(error, WHOLE);
  for (const [key, value] of Object.entries(isPlainObject(fields) ? fields : { message: fields })) {
    attributes[`exception.${key === 'stack' ? 'stacktrace' : key}`] = value;
  }
}
