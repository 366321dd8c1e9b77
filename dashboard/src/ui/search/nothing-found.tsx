import type { ReactNode } from 'react';
import { useLookup } from '../../api/use-lookup.ts';
import { CELL_CHARACTERS } from '../../limits.ts';
import { type AddressChange, navigate } from '../query/address.ts';
import type { PageSignal, Search, TimeRange } from '../query/search.ts';
import { formatAmount } from '../text/count.ts';
import { oneLine } from '../text/readable.ts';
import { describeRange, isBounded, widerRanges } from './time-range.ts';

const WORDING = { logs: { plural: 'records', unit: 'record' }, traces: { plural: 'traces', unit: 'span' } };

interface Props {
  signal: PageSignal;
  search: Search;
}

/** Stands in for an empty result, and offers the searches like it that find something. */
export function NothingFound({ signal, search, remark }: Props & { remark?: string }) {
  const answer = useLookup('corrections', search.q || search.regex ? { signal, ...search } : undefined);
  return (
    <div className="nothing-found">
      <h2>
        No {WORDING[signal].plural} match{isBounded(search) && ' in this time range'}
      </h2>
      {remark && <p>{remark}</p>}
      <div className="offers">
        {answer?.corrections.map(({ q, regex, reason, count }) => (
          <Offer key={`${q}\n${regex}`} signal={signal} change={{ q, regex }} count={count}>
            {reason}:{' '}
            <code>{oneLine([q, regex && `/${regex}/`].filter(Boolean).join(' '), CELL_CHARACTERS)}</code>
          </Offer>
        ))}
        {widerRanges(search).map((range) => (
          <WiderOffer key={range.since} signal={signal} search={search} range={range} />
        ))}
      </div>
    </div>
  );
}

function WiderOffer({ signal, search, range }: Props & { range: TimeRange }) {
  const count = useLookup('count', { signal, ...search, ...range })?.total;
  if (!count) return null;
  return (
    <Offer signal={signal} change={range} count={count}>
      Search {range.since && 'the '}
      {describeRange(range, 'utc').toLowerCase()}
    </Offer>
  );
}

function Offer({
  signal,
  change,
  count,
  children,
}: {
  signal: PageSignal;
  change: AddressChange;
  count: number;
  children: ReactNode;
}) {
  return (
    <button type="button" className="menu-item" onClick={() => navigate(change)}>
      <span>{children}</span> <small>{formatAmount(count, WORDING[signal].unit)}</small>
    </button>
  );
}
