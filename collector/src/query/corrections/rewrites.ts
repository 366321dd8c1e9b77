/** Other ways to read the text of a query, for which nothing need be looked up. */

import {
  clausesOf,
  fieldIn,
  isOperator,
  quoted,
  unquoted,
  valueInQuery,
  type Wanted,
  wantedIn,
} from '@lanner/protocol/query';

/** Quoted text is matched first, so that nothing inside it is. */
const FOREIGN_TERM =
  /"(?:[^"\\]|\\.)*"|(?<=^|[\s(])(-?)([\p{L}_@][\p{L}\p{N}_.-]*)(\s*(?:[=!]=|[<>]=?|=)\s*|\s+:\s*|:\s+|:=)("(?:[^"\\]|\\.)*"|'[^']*'|[^\s()=<>][^\s()]*)/gu;

const LOOKS_LIKE_REGEX = /\.[*+?]|\\[dswb]|\[\^?\w-\w|\w\||^\^|\$$/;

/** `status=502`, `status >= 500`, `user!=ann` and `level: error`, as conditions on fields. */
export function withFieldSyntax(q: string): string {
  return q.replace(
    FOREIGN_TERM,
    (whole, minus: string, name: string | undefined, typed: string, value: string) => {
      if (name === undefined || isOperator(name) || isOperator(value)) return whole;
      const sign = typed.trim();
      const isNegated = (minus === '-') !== (sign === '!=');
      const operand = /^'.*'$/.test(value) ? valueInQuery(value.slice(1, -1)) : value;
      const term = `${name}:${/^[<>]/.test(sign) ? sign : ''}${operand}`;
      return `${isNegated ? '-' : ''}${fieldIn(term) ? term : `${name}:${quoted(operand)}`}`;
    },
  );
}

export function replaced(q: string, terms: Wanted[], rewrite: (term: Wanted) => string): string {
  return terms.reduceRight(
    (text, term) => text.slice(0, term.start) + rewrite(term) + text.slice(term.start + term.text.length),
    q,
  );
}

export const withWildcards = (text: string): string => `*${text}*`.replace(/^\*+/, '*').replace(/\*+$/, '*');

/** With each word and phrase allowed inside longer words. */
export function withPartialWords(q: string): string {
  const words = wantedIn(q).filter(({ name }) => name === undefined);
  return replaced(q, words, ({ text }) => withWildcards(text));
}

/** The free text as a regular expression, if it looks like one. As the rest of a query does, it ignores case. */
export function asRegex(q: string): { q: string; regex: string } | undefined {
  const clauses = clausesOf(q).map(({ text }) => text);
  if (clauses.some(isOperator)) return undefined;
  const isFree = (text: string): boolean => !fieldIn(text) && !/^-[^-]/.test(text);
  const source = clauses.every(isFree) ? q.trim() : clauses.filter(isFree).join(' ');
  const bare = unquoted(source).replace(/^\/(.+)\/i?$/s, '$1');
  if (!clauses.some(isFree) || !LOOKS_LIKE_REGEX.test(bare)) return undefined;
  return { q: clauses.filter((text) => !isFree(text)).join(' '), regex: `(?i)${bare}` };
}
