/** Logged text, made fit to show. React keeps it from becoming markup; this keeps it from hiding or lying. */

import type { JsonValue } from '@lanner/protocol/api-types';

/** With the codes that grep, gcc and tput put beside a colour: clear the rest of the line, and use ASCII. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: an ANSI colour code begins with one
export const COLOUR_CODES = /\x1b(?:\[[\d;:]*m|\[0?K|\(B)/g;

/** Control characters but tab and line feed, and the characters that reorder the text around them. */
const UNSEEN = /(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

const CONTROL_PICTURES = 0x2400;

function pictureOf(character: string): string {
  const code = character.charCodeAt(0);
  if (code < 0x20) return String.fromCharCode(CONTROL_PICTURES + code);
  return `‹U+${code.toString(16).toUpperCase().padStart(4, '0')}›`;
}

export function readable(text: string): string {
  return text.replace(COLOUR_CODES, '').replaceAll('\r\n', '\n').replace(UNSEEN, pictureOf);
}

/** At most `length` code units, and never half a character. */
export function clip(text: string, length: number): string {
  return text.length <= length ? text : text.slice(0, length).replace(/[\ud800-\udbff]$/, '');
}

export function oneLine(text: string, length: number): string {
  const line = readable(clip(text, length)).trimEnd().replaceAll('\n', ' ↵ ').replaceAll('\t', ' ');
  return text.length > length ? `${line}…` : line;
}

export function textOf(value: JsonValue, indent?: number): string {
  return typeof value === 'string' ? value : JSON.stringify(value, null, indent);
}
