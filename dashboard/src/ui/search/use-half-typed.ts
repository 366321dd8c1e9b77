import type { LogRecord, Span } from '@lanner/protocol/api-types';
import { isOperator } from '@lanner/protocol/query';
import { useLookup } from '../../api/use-lookup.ts';
import { SUGGESTED_CHARACTERS } from '../../limits.ts';
import { useParameter } from '../query/address.ts';
import { fieldsOf } from '../query/fields.ts';
import { LIST_ROUTES } from '../query/search.ts';
import { useSettled } from '../shell/use-settled.ts';
import { readable, textOf } from '../text/readable.ts';
import type { Gap } from './gap.ts';
import type { Scope, Suggestion } from './use-suggestions.ts';

/** The words to offer are taken from this many of the newest records, and this much of each. */
const RECORDS = 20;
const CHARACTERS = 20_000;

/** An id is pasted whole, and looking for it as a prefix would read every block. */
const MAX_TYPED = 24;

interface HalfTyped {
  /** Whether the query finds nothing. Undefined while that is being asked. */
  findsNothing: boolean | undefined;
  /** Whether it would find something if its last word were longer. */
  hasLonger: boolean | undefined;
  words: Suggestion[];
}

/** About a query that ends at the caret, in the middle of a word. */
export function useHalfTyped(q: string, gap: Gap | undefined, { signal, ...range }: Scope): HalfTyped {
  const isInWord =
    gap?.end === q.length && gap.typed !== '' && gap.typed.length <= MAX_TYPED && q.endsWith(gap.typed);
  // Half a level is an error, and the suggestions have them all.
  const isLevel = gap?.field === 'level';
  const route = LIST_ROUTES[signal];
  const search = { ...range, regex: useParameter('regex') };
  const isSettled = useSettled(q) === q && isInWord && !isLevel;
  const exact = useLookup(route, isSettled ? { ...search, q, limit: 1 } : undefined);
  const findsNothing = isSettled && exact?.records.length === 0;
  const longer = useLookup(route, findsNothing ? { ...search, q: `${q}*`, limit: RECORDS } : undefined);
  if (isLevel) return { findsNothing: true, hasLonger: false, words: [] };
  if (!isInWord || (isSettled && exact !== undefined && !findsNothing))
    return { findsNothing: false, hasLonger: false, words: [] };
  if (!findsNothing || longer === undefined)
    return { findsNothing: findsNothing || undefined, hasLonger: undefined, words: [] };
  const records: (LogRecord | Span)[] = longer?.records ?? [];
  const typed = gap.typed.toLowerCase();
  const found =
    gap.field === undefined
      ? records.flatMap(wordsIn).filter((word) => word.toLowerCase().startsWith(typed))
      : [];
  const counts = new Map<string, number>();
  for (const word of found) counts.set(word, (counts.get(word) ?? 0) + 1);
  const words = [...counts]
    .sort(([, a], [, b]) => b - a)
    .map(([word]) => ({ label: word, note: 'word', insert: word }));
  return { findsNothing, hasLonger: records.length > 0, words };
}

function wordsIn(record: LogRecord | Span): string[] {
  const values = [
    'name' in record ? record.name : record.body,
    record.service,
    ...[...fieldsOf(record.attributes)].map(([, value]) => value),
  ];
  const text = readable(
    values
      .map((value) => textOf(value))
      .join(' ')
      .slice(0, CHARACTERS),
  );
  return (text.match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).filter(
    (word) => word.length <= SUGGESTED_CHARACTERS && !isOperator(word),
  );
}
