import { type Fields, noFields } from './entry.ts';
import { parseJson } from './json.ts';
import { roleOf } from './names.ts';
import { typedValue } from './values.ts';

export const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;

const PAIR = new RegExp(String.raw`\s*([^\s"=]+)(?:=(${QUOTED}|[^\s"]*))?(?=\s|$)`, 'y');
const STARTS_WITH_PAIR = /^[\w@.-]+=/;

/** A regular expression keeps a note for each character of a quoted value, and runs out of room on a huge one. */
const MAX_LENGTH = 1_000_000;

/** Go quotes with JSON's escapes and some of its own. A byte that is no character stays an escape. */
const GO_ESCAPE = /\\(?:x([01][\da-f]|7f)|U(00(?:0[\da-f]|10)[\da-f]{4})|([av])|.)/gs;

function asJsonEscape(written: string, byte?: string, codePoint?: string, letter?: string): string {
  if (letter) return letter === 'a' ? '\\u0007' : '\\u000b';
  if (byte) return `\\u00${byte}`;
  if (codePoint) return String.fromCodePoint(Number.parseInt(codePoint, 16));
  return written === '\\x' ? '\\\\x' : written;
}

export function unquoted(text: string): string {
  if (!text.includes('\\')) return text.slice(1, -1);
  // Go never escapes a printable character, so `C:\app\x64` is a path whose backslashes were not doubled.
  const isGo = /\\(?:x(?:[0189a-f][\da-f]|7f)|U00[\da-f]{6})/.test(text);
  const parsed = parseJson(text) ?? (isGo ? parseJson(text.replace(GO_ESCAPE, asJsonEscape)) : undefined);
  return String(parsed ?? text.slice(1, -1).replace(/\\(["\\])/g, '$1'));
}

/** The value of a pair as it was written, with or without quotes. */
export function valueOfPair(key: string, written: string): unknown {
  if (written.startsWith('"')) return unquoted(written);
  const role = roleOf(key)?.role;
  return role && role !== 'level' ? written : typedValue(written);
}

/** A line that is `key=value` pairs throughout. A word alone is true, unless it goes on with the text before it. */
export function parseLogfmt(line: string): Fields | undefined {
  if (!STARTS_WITH_PAIR.test(line) || line.length > MAX_LENGTH) return undefined;
  const fields = noFields();
  let [pairs, bare, looseWords] = [0, 0, 0];
  let openKey: string | undefined;
  for (PAIR.lastIndex = 0; PAIR.lastIndex < line.length; ) {
    const [whole, key, value] = PAIR.exec(line) ?? [];
    if (!key) return undefined;
    if (value === undefined && openKey !== undefined) {
      fields[openKey] += whole ?? '';
      if (roleOf(openKey)?.role !== 'body') looseWords++;
      continue;
    }
    if (key in fields) return undefined;
    if (value === undefined) bare++;
    else pairs++;
    fields[key] = value === undefined || valueOfPair(key, value);
    const role = roleOf(key)?.role;
    const isOpen = role
      ? role === 'body' && /^[^"]/.test(value ?? '')
      : typeof fields[key] === 'string' && /^\p{L}/u.test(value);
    openKey = isOpen ? key : undefined;
  }
  return pairs < 2 || bare * 2 > pairs || looseWords > pairs ? undefined : fields;
}
