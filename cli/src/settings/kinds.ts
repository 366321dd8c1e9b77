import { UsageError } from './usage-error.ts';
import { parseSome, parseSwitch } from './values.ts';

/** A kind of value that a flag or a key may have. */
export interface Kind<T> {
  /** Completes "… must be". */
  expected: string;
  parse(text: string): T | undefined;
}

export const SWITCH: Kind<boolean> = { expected: 'true or false', parse: parseSwitch };

export function read<T>(kind: Kind<T>, text: string, origin: string): T;
export function read<T>(kind: Kind<T>, text: string | undefined, origin: string): T | undefined;
export function read<T>(
  { expected, parse }: Kind<T>,
  text: string | undefined,
  origin: string,
): T | undefined {
  if (text === undefined) return undefined;
  const value = parse(text.trim());
  if (value !== undefined) return value;
  const advice = /^-?\d+,\d+$/.test(text.trim()) ? ' Write a decimal point, and no commas.' : '';
  throw new UsageError(`${origin} must be ${expected}, but is ${JSON.stringify(text)}.${advice}`);
}

export function numberFrom(min = -Infinity, max = Infinity): Kind<number> {
  return {
    expected: Number.isFinite(max)
      ? `a number from ${min} to ${max}`
      : `a number${Number.isFinite(min) ? ` of ${min} or more` : ''}`,
    parse(text) {
      // Word processors and data sheets write a minus sign of their own.
      const digits = text.replace(/^\u2212/, '-');
      const number = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i.test(digits) ? Number(digits) : Number.NaN;
      return Number.isFinite(number) && number >= min && number <= max ? number : undefined;
    },
  };
}

export function oneOf<Choice extends string>(choices: readonly Choice[]): Kind<Choice> {
  return {
    expected: `one of ${choices.join(', ')}`,
    parse: (text) => choices.find((choice) => choice === text.toLowerCase()),
  };
}

export function someOf<Choice extends string>(choices: readonly Choice[]): Kind<Choice[]> {
  return { expected: `some of ${choices.join(', ')}`, parse: (text) => parseSome(text, choices) };
}
