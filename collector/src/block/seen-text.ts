/**
 * Text as a person reads it, where that differs from its characters. A query matches a text as it is, or any of its
 * readings. Stored bloom filters depend on this, so a change needs a new `INDEX_VERSION`.
 */

import { fold } from './words.ts';

export const ESCAPE_BYTE = 0x1b;
export const BACKSLASH_BYTE = 0x5c;

/** JSON inside JSON inside JSON, as when a container runtime wraps a line that quotes a request. */
const MAX_ESCAPE_DEPTH = 3;

/** The common letters and signs that no reading changes, so that most text of any language needs none. */
const STABLE = [
  String.raw`\0-\x1a\x1c-\x5b\x5d-\x7f\xa1-\xac\xae-\u02ff`,
  String.raw`\u0388-\u0482\u048a-\u058f\u05d0-\u05ea\u0621-\u064a`,
  String.raw`\u2010-\u2027\u20a0-\u20bf\u2190-\u22ff\u2500-\u27bf`,
  String.raw`\u3001-\u3029\u3041-\u3096\u30a0-\u30ff\u4e00-\u9fff\uac00-\ud7a3\uff01-\uffef`,
  // Emoji, by their first halves.
  String.raw`\ud83c-\ud83e\udc00-\udfff`,
];

/** A class of many ranges is slow, so plain ASCII is passed over first. */
const MAY_READ_OTHERWISE = new RegExp(String.raw`[^ -\[\]-~](?<![${STABLE.join('')}])`);

/** ECMA-48: a control sequence such as a colour, a command such as a link, a choice of character set, or a saved cursor. */
const TERMINAL_CODE = String.raw`(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)|\x1b[()][0-~]|\x1b[78=>]`;

/** Soft hyphens, spaces of no width, marks of direction and the byte order mark. Joiners shape letters, and stay. */
const INVISIBLE = String.raw`[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]`;

const UNSEEN = new RegExp(`${TERMINAL_CODE}|${INVISIBLE}`, 'g');
const OTHER_SPACE = /[\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]/g;
const NOT_ASCII = /[^\0-\x7f]/;

/** JSON's escapes, and those that Go, Python and shells add when they quote text. */
const ESCAPE = /\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|033|e(?=\[)|["\\/bfnrt])/g;
const ESCAPED: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', e: '\x1b', 0: '\x1b' };

/**
 * In ASCII text, the start of all that can stand for a letter or hide between two. Other escapes only separate words,
 * and so does a colour at a word's end.
 */
export const HIDES_LETTERS = String.raw`\x1b(?<=[a-z\d].)(?!\[[\d;]*m[^a-z\d\x1b\\])|\\[ux0e]`;

/** The same beyond ASCII, in UTF-8 read as Latin-1: İ, a dot above, the Kelvin sign, and all that is unseen. */
export const HIDES_LETTERS_IN_UTF8 = String.raw`\xc4\xb0|\xcc\x87|\xc2[\x9b\xad]|\xe2(?:\x84\xaa|\x80[\x8b-\x8f\xaa-\xae]|\x81)|\xef\xbb`;

const WINDOWS_PATH = /\b[a-z]:\\/i;

const NO_READINGS: readonly string[] = [];

/** Whether ASCII text can have a reading other than itself. */
export function mayHideWords(bytes: Buffer): boolean {
  return bytes.includes(BACKSLASH_BYTE) || bytes.includes(ESCAPE_BYTE);
}

/** Folded text with its accents composed and its spaces plain. */
export function normalize(folded: string): string {
  return NOT_ASCII.test(folded) ? folded.replace(OTHER_SPACE, ' ').normalize() : folded;
}

/** The folded readings of a text. They may include the text itself, but are none for most text. */
export function readingsOf(text: string): readonly string[] {
  if (!MAY_READ_OTHERWISE.test(text)) return NO_READINGS;
  const readings: string[] = [];
  for (let layer = text; ; ) {
    readings.push(normalize(fold(layer.replace(UNSEEN, ''))));
    if (readings.length > MAX_ESCAPE_DEPTH || !mayHaveEscapes(layer)) return readings;
    const inner = layer.replace(ESCAPE, characterOf);
    if (inner === layer) return readings;
    layer = inner;
  }
}

/** Without a quote there is no JSON, and `C:\temp\new` is only a path. */
function mayHaveEscapes(text: string): boolean {
  return text.includes('\\') && (text.includes('"') || !WINDOWS_PATH.test(text));
}

function characterOf(sequence: string): string {
  const kind = sequence[1];
  if (kind === 'u' || kind === 'x') return String.fromCharCode(Number.parseInt(sequence.slice(2), 16));
  return ESCAPED[kind] ?? kind;
}
