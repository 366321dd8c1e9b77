import { useState } from 'react';
import { FACET_VALUES_AT_FIRST } from '../../limits.ts';
import { GRAVEST_FIRST } from '../plot/levels.ts';
import { formatRecords } from '../text/count.ts';
import { choiceIn, sideOf } from './choice.ts';
import type { FacetCounts } from './use-counts.ts';
import { ValueList } from './value-list.tsx';

interface Props {
  counts: FacetCounts;
  q: string;
  title: string;
  name: string;
}

export function Facet({ counts: { byName, isStale }, q, title, name }: Props) {
  const choice = choiceIn(q, name);
  const counted = byName[name];
  const [answer, problem] = typeof counted === 'string' ? [undefined, counted] : [counted];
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
