/** A parsed settings file, which the SDK and the server share. */

export type Table = Record<string, unknown>;

/** Settings of both stand before any section, or in `[lanner]`. */
export const SHARED_SECTIONS = ['', 'lanner'];
export const SDK_SECTION = 'sdk';

export function isTable(value: unknown): value is Table {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** A value as a variable would spell it. Undefined for one that is, or holds, a table or a date. */
export function settingTextOf(value: unknown): string | undefined {
  const parts: unknown[] = Array.isArray(value) ? value : [value];
  return parts.some((part) => typeof part === 'object') ? undefined : parts.join(' ');
}
