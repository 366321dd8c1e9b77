import { MAX_RECORD_BYTES } from '../limits.ts';
import type { Value } from './snapshot.ts';

/** JSON by the rules of Lanner's API: what a JSON number cannot hold is a string, and bytes are base64. */
export function toJson(value: Value, indent = 0): string {
  return JSON.stringify(
    value,
    (_key, item: Value) => {
      if (typeof item === 'bigint') return Number.isSafeInteger(Number(item)) ? Number(item) : String(item);
      if (typeof item === 'number' && !Number.isFinite(item)) return String(item);
      return item instanceof Uint8Array ? toBase64(item) : item;
    },
    indent,
  );
}

/** A value as part of a message. */
export function toText(value: Value): string {
  if (typeof value !== 'object') return String(value);
  try {
    return value instanceof Uint8Array ? toBase64(value) : toJson(value);
  } catch {
    // Many references to one long string can exceed the longest string there is.
    return `[More than ${MAX_RECORD_BYTES} characters]`;
  }
}

function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}
