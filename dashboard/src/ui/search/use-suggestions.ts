import { nameInQuery, quoted, termFor } from '@lanner/protocol/query';
import { useLookup } from '../../api/use-lookup.ts';
import { NAMES_FETCHED, SUGGESTED_CHARACTERS, SUGGESTIONS, VALUES_FETCHED } from '../../limits.ts';
import { BUILT_IN_FIELDS } from '../query/columns.ts';
import type { PageSignal, TimeRange } from '../query/search.ts';
import { useSettled } from '../shell/use-settled.ts';
import { formatCount } from '../text/count.ts';
import { textOf } from '../text/readable.ts';
import { type Gap, scopeOf } from './gap.ts';

export interface Suggestion {
  label: string;
  note: string;
  /** As a query needs it. */
  insert: string;
}

export type Scope = TimeRange & { signal: PageSignal };

const BUILT_IN = {
  logs: ['service', 'level', 'body', ...BUILT_IN_FIELDS],
  traces: ['service', 'name', 'status', 'duration', 'kind', 'trace_id', 'span_id', 'parent_id', 'scope'],
};

/** Names or values from the records in `range`, those that begin with what is typed first. */
export function useSuggestions(
  q: string,
  gap: Gap | undefined,
  range: Scope,
  words: Suggestion[],
): Suggestion[] {
  const names = useNames(gap?.field === undefined ? gap : undefined, range);
  const values = useValues(q, gap, range);
  if (!gap) return [];
  const typed = gap.typed.toLowerCase();
  const placeIn = ({ label }: Suggestion): number => label.toLowerCase().indexOf(typed);
  const all = new Map(
    (gap.field === undefined ? [...names, ...words] : values).map((one) => [one.insert, one]),
  );
  return [...all.values()]
    .filter((one) => placeIn(one) >= 0)
    .sort((a, b) => Math.sign(placeIn(a)) - Math.sign(placeIn(b)))
    .slice(0, SUGGESTIONS);
}

function useNames(gap: Gap | undefined, range: Scope): Suggestion[] {
  const parameters = { ...range, limit: NAMES_FETCHED, values: 1 };
  const common = useLookup('fields', gap && parameters);
  const name = useSettled(gap?.typed ?? '');
  const rare = useLookup('fields', name && common?.otherFields ? { ...parameters, name } : undefined);
  const fields = [...(common?.fields ?? []), ...(rare?.fields ?? [])];
  return [
    ...BUILT_IN[range.signal].map((label) => ({ label, note: 'built in' })),
    ...fields.map((field) => ({ label: field.name, note: field.numeric ? 'number' : 'text' })),
  ].map((one) => ({ ...one, insert: `${nameInQuery(one.label)}:` }));
}

function useValues(q: string, gap: Gap | undefined, range: Scope): Suggestion[] {
  const by = gap?.field ?? '';
  const scope = gap ? scopeOf(q, gap) : '';
  // Nearly every body or duration differs, so counting them would cost much and offer little.
  const isCounted = by !== '' && by !== (range.signal === 'logs' ? 'body' : 'duration');
  const parameters = { ...range, by, limit: VALUES_FETCHED };
  const common = useLookup('count', isCounted ? { ...parameters, q: scope } : undefined);
  // When there are more values than were fetched, or too many to count, what is typed narrows them.
  const typed = useSettled(gap?.typed ?? '');
  const isPartial = common === null || common?.other !== undefined;
  const narrowed = `${scope} ${nameInQuery(by)}:${quoted(typed)}*`;
  const rare = useLookup(
    'count',
    isPartial && typed && by !== 'level' ? { ...parameters, q: narrowed } : undefined,
  );

  return [...(common?.groups ?? []), ...(rare?.groups ?? [])].flatMap(({ value, count }) => {
    if (typeof value === 'object' || value === '') return [];
    const insert = termFor(by, value).slice(nameInQuery(by).length + 1);
    return insert.length > SUGGESTED_CHARACTERS
      ? []
      : [{ label: textOf(value), note: formatCount(count), insert }];
  });
}
