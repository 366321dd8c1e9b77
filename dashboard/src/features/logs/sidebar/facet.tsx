import { useState } from 'react';
import { FACET_PACE, FACET_VALUES, FACET_VALUES_AT_FIRST } from '../../../limits.ts';
import { formatRecords } from '../../../ui/text/count.ts';
import type { Feed } from '../feed/feed.ts';
import { useSummary } from '../feed/use-summary.ts';
import { GRAVEST_FIRST } from '../record/levels.ts';
import { choiceIn, sideOf } from './choice.ts';
import { ValueList } from './value-list.tsx';

interface Props {
  feed: Feed;
  q: string;
  title: string;
  name: 'service' | 'level';
}

/** Exact counts. They leave out the facet's own choice, so that the other values stay to be chosen. */
export function Facet({ feed, q, title, name }: Props) {
  const choice = choiceIn(feed.search.q, name);
  const parameters = { q: choice.rest.join(' '), by: name, limit: FACET_VALUES };
  const { answer, problem, isStale } = useSummary(feed, 'count', parameters, FACET_PACE);
  const [isWhole, setWhole] = useState(false);
  const groups = answer?.groups ?? [];
  const largest = groups.filter(
    ({ value }, rank) => isWhole || rank < FACET_VALUES_AT_FIRST || sideOf(choice, `${value}`),
  );
  // In an order that counts do not change, so that nothing moves from under the pointer.
  const values =
    name === 'level'
      ? GRAVEST_FIRST.flatMap((level) => groups.filter(({ value }) => value === level))
      : largest.toSorted((a, b) => `${a.value}`.localeCompare(`${b.value}`, 'en'));
  return (
    <section aria-label={title} aria-busy={isStale}>
      <h2>{title}</h2>
      <ValueList q={q} name={name} values={values} />
      {problem && <p>{problem}</p>}
      {answer?.total === 0 && <p>None</p>}
      {isWhole && answer?.other && <p>{formatRecords(answer.other)} in others</p>}
      {(isWhole || groups.length > largest.length) && (
        <button type="button" className="link" onClick={() => setWhole(!isWhole)}>
          {isWhole ? 'Show fewer' : `Show ${groups.length - largest.length} more`}
        </button>
      )}
    </section>
  );
}
