import type { FieldSummary } from '@lanner/protocol/api-types';
import { navigate } from '../../ui/query/address.ts';
import type { Search } from '../../ui/query/search.ts';
import { ALL_TIME, isBounded } from '../../ui/search/time-range.ts';
import { formatCompact } from '../../ui/text/count.ts';
import { oneLine } from '../../ui/text/readable.ts';

const NAME_CHARACTERS = 80;

/** The field menu has the rest. */
const SUGGESTIONS = 18;

interface Props {
  search: Search;
  field: string;
  numeric: FieldSummary[];
}

/** Stands in for a chart without a field or without numbers, and offers what there is. */
export function NoChart({ search, field, numeric }: Props) {
  const others = numeric.filter(({ name }) => name !== field).slice(0, SUGGESTIONS);
  const isNarrowed = isBounded(search) || search.q !== '';
  return (
    <div className="no-chart">
      {field ? (
        <h2>
          No numbers in <bdi>{oneLine(field, NAME_CHARACTERS)}</bdi>
          {isNarrowed && ' for this search'}
        </h2>
      ) : (
        <h2>{others.length > 0 ? 'Choose a field to chart' : 'No numbers to chart yet'}</h2>
      )}
      {others.length > 0 ? (
        <>
          <p>These fields of the matching records hold numbers.</p>
          <ul>
            {others.map(({ name, count }) => (
              <li key={name}>
                <button type="button" className="button" onClick={() => navigate({ field: name })}>
                  <bdi>{oneLine(name, NAME_CHARACTERS)}</bdi> <span>{formatCompact(count)}</span>
                </button>
              </li>
            ))}
          </ul>
        </>
      ) : (
        <>
          <p>Any numeric attribute of a record can be drawn over time. Log one, and it appears here.</p>
          <pre>{"log.info('epoch done', { loss: 0.31 });"}</pre>
        </>
      )}
      <footer>
        {isBounded(search) && (
          <button type="button" className="button primary" onClick={() => navigate(ALL_TIME)}>
            Search all time
          </button>
        )}
        {search.q && (
          <button type="button" className="link" onClick={() => navigate({ q: '' })}>
            Clear the query
          </button>
        )}
      </footer>
    </div>
  );
}
