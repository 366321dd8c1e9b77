import type { Redaction } from '../record/redact.ts';
import { read } from '../record/snapshot.ts';
import { isError, isPlainObject } from '../record/value-types.ts';
import { describe } from './arguments.ts';

const PLACEHOLDER = /%[sdifjoOc%]/g;

/** Gives the text for a value, or undefined if the `%` at `index` is no placeholder for it. */
type Convert = (letter: string, value: unknown, text: () => string, index: number) => string | undefined;

/**
 * Fills the placeholders in the message of a logging call, and gives the arguments that result. Messages often hold
 * other people's text, so whatever may be a percentage, a URL's escape or a pattern stays as it is.
 */
export function fillPlaceholders(args: unknown[], redact: Redaction | undefined): unknown[] {
  const at = typeof args[0] === 'string' ? 0 : 1;
  const template = args[at];
  if (args.length <= at + 1 || typeof template !== 'string' || !template.includes('%')) return args;
  if (at === 1 && !isPlainObject(args[0]) && !isError(args[0])) return args;
  const rest = args.slice(at + 1);
  const filled = substitute(template, rest, redact, (letter, value, text, index) => {
    const isAttributes = rest.length === 1 && isPlainObject(value) && !asksForObject(template, index);
    if (isAttributes || !isPlaceholder(template, index, value)) return undefined;
    return letter === 'i' && typeof value === 'number' ? String(Math.trunc(value)) : text();
  });
  return rest.length === args.length - at - 1 ? args : [...args.slice(0, at), ...filled];
}

/** A last plain object is the attributes, unless the message plainly has a place for it. */
function asksForObject(template: string, index: number): boolean {
  const around = (template[index - 1] ?? ' ') + template.slice(index, index + 3);
  return /^[\s=:([]%[joO](?:$|[\s,.;)\]])/.test(around);
}

function isPlaceholder(template: string, index: number, value: unknown): boolean {
  const from = template.slice(index, index + 3);
  if (/^%(?:c|[df][\da-f])/.test(from) || /\d/.test(template.charAt(index - 1))) return false;
  // A unit may follow a number, as in `%dms`.
  return (
    !/^%.[a-z]/i.test(from) || typeof value === 'number' || typeof value === 'bigint' || isNumeral(value)
  );
}

function isNumeral(value: unknown): boolean {
  return typeof value === 'string' && /^-?\d+(?:\.\d+)?$/.test(value);
}

/** Takes values off `rest`. Gives the message, an error that stood in it, and the values that are left. */
export function substitute(
  template: string,
  rest: unknown[],
  redact: Redaction | undefined,
  convert: Convert,
): unknown[] {
  const errors: unknown[] = [];
  const message = template.replace(PLACEHOLDER, (placeholder, index: number) => {
    const [, letter] = placeholder;
    if (letter === '%') return '%';
    if (rest.length === 0) return placeholder;
    const [value] = rest;
    const isException = isError(value) && errors.length === 0;
    const text = () => {
      if (letter === 'j' && typeof value === 'string') return JSON.stringify(value);
      return describe(isException ? read(value, 'message') : value, redact);
    };
    const converted = convert(letter, value, text, index);
    if (converted === undefined) return placeholder;
    if (isException) errors.push(value);
    rest.shift();
    return converted;
  });
  return [message, ...errors, ...rest];
}
