/** What a search that finds nothing may have meant. Each guess is counted, and only those that find something are given. */

import type { Correction } from '@lanner/protocol/api-types';
import { nameInQuery, quoted, unquoted, valueInQuery, type Wanted, wantedIn } from '@lanner/protocol/query';
import { distance } from 'fastest-levenshtein';
import { MAX_SUMMARY_ITEMS, MAX_TRIED_CORRECTIONS } from '../../limits.ts';
import type { Filter } from '../match.ts';
import type { Reading } from '../scan.ts';
import { unlessTooMany } from '../stats/table.ts';
import { count } from '../summaries/count.ts';
import { fields } from '../summaries/fields.ts';
import { asRegex, replaced, withFieldSyntax, withPartialWords, withWildcards } from './rewrites.ts';

type Search = Pick<Correction, 'q' | 'regex'>;
type Guess = Omit<Correction, 'count'>;

/** Undefined for a search that is not valid. */
type FilterOf = (search: Search) => Filter | undefined;

/** Each costs a scan. */
const MAX_TERMS_CHECKED = 3;

export async function corrections(
  reading: Reading,
  search: Search,
  filterOf: FilterOf,
): Promise<Correction[]> {
  const found: Correction[] = [];
  const tried = new Set([JSON.stringify([search.q, search.regex])]);
  for await (const guess of guesses(reading, search, filterOf)) {
    const key = JSON.stringify([guess.q, guess.regex]);
    const filter = tried.has(key) ? undefined : filterOf(guess);
    if (!filter) continue;
    const { total } = await count(reading, filter);
    if (total > 0) found.push({ ...guess, count: total });
    if (tried.add(key).size > MAX_TRIED_CORRECTIONS) break;
  }
  return found;
}

async function* guesses(reading: Reading, search: Search, filterOf: FilterOf): AsyncGenerator<Guess> {
  const { regex } = search;
  const q = withFieldSyntax(search.q);
  yield { q, regex, reason: 'Search by field' };
  const pattern = regex ? undefined : asRegex(search.q);
  if (pattern) yield { ...pattern, reason: 'Search with a regular expression' };
  if (regex && !regex.startsWith('(?i)')) yield { q, regex: `(?i)${regex}`, reason: 'Ignore case' };

  const terms = wantedIn(q).filter(
    ({ name, value }) => name !== undefined && name !== 'level' && value !== '',
  );
  const mended = new Map<Wanted, string>();
  const others: Guess[] = [];
  const lookups = new Lookups(reading, filterOf);
  for (const term of terms.slice(0, MAX_TERMS_CHECKED)) {
    const { name = '', text, value } = term;
    const instead = (other: string, reason: string): Guess => ({
      q: replaced(q, [term], () => other),
      regex,
      reason,
    });
    // Inside `name:(a OR b)` a term is only its value.
    const prefix = text.slice(0, text.length - value.length);
    if ((await lookups.count(`${nameInQuery(name)}:${value}`)) !== 0) continue;
    if ((await lookups.count(`${nameInQuery(name)}:*`)) === 0) {
      const meant = prefix && nearest(name, await lookups.names());
      if (meant) mended.set(term, `${nameInQuery(meant)}:${value}`);
      if (prefix) others.push(instead(quoted(text), 'No record has that field. Search for the text'));
    } else if (!/^[<>[{]|\*/.test(value)) {
      // The number next to another is no misspelling of it.
      const meant = /\p{L}/u.test(value) && nearest(unquoted(value), await lookups.values(name));
      if (meant) mended.set(term, prefix + valueInQuery(meant));
      others.push(instead(prefix + withWildcards(value), 'Match part of the value'));
    }
  }
  const spelt = replaced(q, [...mended.keys()], (term) => mended.get(term) ?? term.text);
  yield { q: spelt, regex, reason: 'Correct the spelling' };
  yield* others;
  yield { q: withPartialWords(spelt), regex, reason: 'Match parts of words' };
}

/** The closest within a third of its letters, or one that it is the last part of. Ties go to the earlier. */
function nearest(typed: string, known: string[]): string | undefined {
  const text = typed.toLowerCase();
  const gapTo = (other: string): number => {
    const lower = other.toLowerCase();
    if (lower.endsWith(`.${text}`)) return 1;
    const gap = distance(text, lower);
    // Two letters that changed places are one slip.
    return gap === 2 && [...lower].sort().join('') === [...text].sort().join('') ? 1 : gap;
  };
  const near = known
    .map((other) => ({ other, gap: gapTo(other) }))
    .filter(({ gap }) => gap <= Math.max(1, text.length / 3));
  return near.sort((a, b) => a.gap - b.gap)[0]?.other;
}

/** What the records of the time range hold. */
class Lookups {
  readonly #reading: Reading;
  readonly #filterOf: FilterOf;

  constructor(reading: Reading, filterOf: FilterOf) {
    this.#reading = reading;
    this.#filterOf = filterOf;
  }

  async count(q: string): Promise<number | undefined> {
    const filter = this.#filterOf({ q, regex: '' });
    return filter && (await count(this.#reading, filter)).total;
  }

  async names(): Promise<string[]> {
    const filter = this.#filterOf({ q: '', regex: '' });
    const request = { name: undefined, limit: MAX_SUMMARY_ITEMS, valueLimit: 0 };
    const found = filter ? (await fields(this.#reading, { ...request, filter })).fields : [];
    return [
      'service',
      'level',
      ...this.#reading.description.builtInFields.keys(),
      ...found.map(({ name }) => name),
    ];
  }

  /** The most common first. */
  async values(name: string): Promise<string[]> {
    const filter = this.#filterOf({ q: '', regex: '' });
    const counted =
      filter && (await count(this.#reading, filter, name, MAX_SUMMARY_ITEMS).catch(unlessTooMany(true)));
    return (counted?.groups ?? [])
      .map(([json]) => JSON.parse(json))
      .filter((value) => typeof value === 'string');
  }
}
