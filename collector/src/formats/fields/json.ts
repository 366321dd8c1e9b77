import type { Fields } from './entry.ts';

/** A string, so that it is passed over; a whole number that a double would round; or what Python writes for a NaN. */
const INEXACT = /"(?:[^"\\]|\\.)*"|(?<![\d.eE+-])(-?\d{16,})(?![\d.eE])|(-?Infinity|NaN)/g;
const MAY_BE_INEXACT = /[:,[]\s*(?:-?\d{16}|NaN|-?Infinity)/;
const NUMBER_MARK = '\u0000number ';

export function isObject(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Keeps every digit. Undefined for text that is no JSON. */
export function parseJson(text: string): unknown {
  try {
    if (!MAY_BE_INEXACT.test(text)) return JSON.parse(text);
    const marked = text.replace(INEXACT, (match, whole, special) =>
      whole || special ? JSON.stringify(NUMBER_MARK + match) : match,
    );
    return JSON.parse(marked, (_, value) => {
      if (typeof value !== 'string' || !value.startsWith(NUMBER_MARK)) return value;
      const number = value.slice(NUMBER_MARK.length);
      return /\d/.test(number) ? BigInt(number) : Number(number);
    });
  } catch {
    return undefined;
  }
}

/** Undefined for any other text. */
export function parseObject(text: string): Fields | undefined {
  const value = text[0] === '{' && text.endsWith('}') ? parseJson(text) : undefined;
  return isObject(value) ? value : undefined;
}

/** Writes as text the numbers that JSON cannot hold, which is how OTLP has them too. */
export function stringifyJson(value: unknown): string {
  return JSON.stringify(value, (_, each) =>
    typeof each === 'bigint' || (typeof each === 'number' && !Number.isFinite(each)) ? String(each) : each,
  );
}
