import type { ReactNode } from 'react';
import { useLookup } from '../../../api/use-lookup.ts';
import { CELL_CHARACTERS } from '../../../limits.ts';
import { navigate } from '../../../ui/query/address.ts';
import type { Wanted } from '../../../ui/query/clauses.ts';
import type { Search } from '../../../ui/query/search.ts';
import { describeRange, isBounded } from '../../../ui/search/time-range.ts';
import { formatRecords } from '../../../ui/text/count.ts';
import { oneLine } from '../../../ui/text/readable.ts';
import type { Feed } from '../feed/feed.ts';
import { fieldTermsIn, widerRanges, withPartialWords, withQuoted } from './offers.ts';

/** Each costs two requests. */
const MAX_FIELDS_CHECKED = 3;

/** Stands in for an empty list, and offers searches that may do better. */
export function NothingFound({ feed: { search, isLive } }: { feed: Feed }) {
  const partial = withPartialWords(search.q);
  return (
    <div className="nothing-found">
      <h2>{isBounded(search) ? 'No records match in this time range' : 'No records match'}</h2>
      {isLive && <p>New matches will appear here.</p>}
      <div className="offers">
        {fieldTermsIn(search.q)
          .slice(0, MAX_FIELDS_CHECKED)
          .map((term) => (
            <QuotingOffer key={term.start} search={search} term={term} />
          ))}
        {partial !== search.q && (
          <Offer search={{ ...search, q: partial }}>
            Match parts of words: <code>{oneLine(partial, CELL_CHARACTERS)}</code>
          </Offer>
        )}
        {widerRanges(search).map((range) => (
          <Offer key={range.since} search={{ ...search, ...range }}>
            Search {range.since && 'the '}
            {describeRange(range, 'utc').toLowerCase()}
          </Offer>
        ))}
      </div>
    </div>
  );
}

function QuotingOffer({ search, term }: { search: Search; term: Wanted & { name: string } }) {
  const holders = useLookup('logs', { q: `${term.name}:*`, limit: 1 });
  if (holders?.records.length !== 0) return null;
  const q = withQuoted(search.q, term);
  return (
    <Offer search={{ ...search, q }}>
      No record has the field <code>{oneLine(term.name, CELL_CHARACTERS)}</code>. Search for the text:{' '}
      <code>{oneLine(q, CELL_CHARACTERS)}</code>
    </Offer>
  );
}

function Offer({ search, children }: { search: Search; children: ReactNode }) {
  const total = useLookup('count', search)?.total;
  return (
    <button type="button" className="menu-item" onClick={() => navigate(search)}>
      <span>{children}</span>{' '}
      {total !== undefined && <small data-found={total > 0}>{formatRecords(total)}</small>}
    </button>
  );
}
