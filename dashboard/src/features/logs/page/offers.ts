/** Other searches to try when one finds nothing. */

import { quoted, type Wanted, wantedIn } from '../../../ui/query/clauses.ts';
import type { TimeRange } from '../../../ui/query/search.ts';
import { ALL_TIME, isBounded, PRESETS } from '../../../ui/search/time-range.ts';

function rewritten(q: string, terms: Wanted[], rewrite: (text: string) => string): string {
  return terms.reduceRight(
    (text, term) =>
      text.slice(0, term.start) + rewrite(term.text) + text.slice(term.start + term.text.length),
    q,
  );
}

/** With each word and phrase allowed inside longer words. */
export function withPartialWords(q: string): string {
  const words = wantedIn(q).filter(({ name }) => name === undefined);
  return rewritten(q, words, (word) => `*${word}*`.replace(/^\*+/, '*').replace(/\*+$/, '*'));
}

/** The terms of the shape `name:value`, which may be pasted text such as `localhost:5432`. */
export function fieldTermsIn(q: string): (Wanted & { name: string })[] {
  return wantedIn(q).flatMap(({ name, ...term }) => {
    const isPlain = name && term.text === `${name}:${term.value}` && /^[^"*<>[{]+$/.test(term.value);
    return isPlain && name !== 'level' && name !== 'service' ? [{ ...term, name }] : [];
  });
}

export const withQuoted = (q: string, term: Wanted): string => rewritten(q, [term], quoted);

/** From a preset, a longer one; and then all time. */
export function widerRanges(range: TimeRange): TimeRange[] {
  if (!isBounded(range)) return [];
  const index = range.until ? -1 : PRESETS.findIndex(({ since }) => since === range.since);
  const longer = index < 0 ? undefined : PRESETS.at(index + 2);
  return longer ? [{ since: longer.since, until: '' }, ALL_TIME] : [ALL_TIME];
}
