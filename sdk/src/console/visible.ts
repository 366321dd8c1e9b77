// Control characters, line separators, and the marks that reorder text on screen.
const HIDDEN = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const NAMED: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Spells out what a terminal would obey. The escapes are JSON's, so JSON text stays valid. */
export function visible(text: string): string {
  return text.replace(
    HIDDEN,
    (char) => NAMED[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
