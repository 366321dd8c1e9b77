/**
 * The outline of a query, for editing and highlighting it. It takes half-typed text too, and judges nothing:
 * only the collector says whether a query is right.
 */

/** What stands between spaces outside quotes and brackets: a term, a group or an operator. */
export interface Clause {
  text: string;
  start: number;
}

/** A quote opens only where a term, a value or a piece after a wildcard begins. */
const QUOTED = /(?<=^|[\s(:*]|(?:^|[\s(])-)"(?:[^"\\]|\\.)*(?:"|\\?$)/sy;
const RANGE = /(?<=[:( ])[[{]\s*[^\s\]}]+\s+TO\s+[^\s\]}]+\s*[\]}]|(?<=:)[<>]=?\s+/y;

const BARE_NAME = String.raw`[\p{L}_@$][\p{L}\p{M}\p{N}_.$/-]*`;
const FIELD = new RegExp(String.raw`^(?:(${BARE_NAME})(?=:(?![:\\]|//))|("(?:[^"\\]|\\.)*")):(.*)$`, 'su');
const WHOLE_BARE_NAME = new RegExp(`^${BARE_NAME}$`, 'u');

/** MAC and IPv6 addresses, and `src/main.ts:12`, look like fields but are searched for as text. */
const PASTED = /^(?:[\da-f]{1,4}(?::[\da-f]{0,4}){2,}|[^\s:]*\/[^\s:/]+\.[a-z]+(?::\d+)+)$/i;

export const isOperator = (text: string): boolean => ['AND', 'OR', 'NOT'].includes(text);

export const isBareName = (name: string): boolean => WHOLE_BARE_NAME.test(name);

export const quoted = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

export const unquoted = (text: string): string =>
  text.startsWith('"') ? text.replace(/^"|\\(["\\])|"$/g, '$1') : text;

export function clausesOf(q: string): Clause[] {
  const clauses: Clause[] = [];
  let [start, depth, at] = [0, 0, 0];
  const finish = (): void => {
    if (at > start) clauses.push({ text: q.slice(start, at), start });
    start = at;
  };
  while (at < q.length) {
    QUOTED.lastIndex = RANGE.lastIndex = at;
    const whole = QUOTED.exec(q) ?? RANGE.exec(q);
    if (whole) {
      at += whole[0].length;
      continue;
    }
    const character = q[at];
    if (depth === 0 && character === '(' && isOperator(q.slice(start, at))) finish();
    if (depth === 0 && /\s/.test(character)) {
      finish();
      start++;
    }
    at++;
    if (character === '(') depth++;
    if (character === ')' && depth > 0 && --depth === 0 && /^-?\(/.test(q.slice(start, start + 2))) finish();
  }
  finish();
  return clauses;
}

/** The parts of `name:value`. The value is as it was written, and empty while it is still to be typed. */
export function fieldIn(text: string): { name: string; value: string } | undefined {
  const match = PASTED.test(text) ? null : FIELD.exec(text);
  return match ? { name: match[1] ?? unquoted(match[2]), value: match[3] } : undefined;
}

/** A term that a match satisfies, or may: one that is not negated. Without a name it is free text. */
export interface Wanted extends Clause {
  name: string | undefined;
  value: string;
}

export function wantedIn(q: string, offset = 0, name?: string): Wanted[] {
  return clausesOf(q).flatMap(({ text, start }, index, all): Wanted[] => {
    if (isOperator(text) || /^-[^-]/.test(text) || all[index - 1]?.text === 'NOT') return [];
    const field = (name === undefined && fieldIn(text)) || { name, value: text };
    if (!field.value.startsWith('(')) return [{ ...field, text, start: offset + start }];
    const inside = offset + start + text.length - field.value.length + 1;
    return wantedIn(field.value.slice(1).replace(/\)$/, ''), inside, field.name);
  });
}
