import type { JsonValue } from '@lanner/protocol/api-types';
import { type Polarity, termFor, withTerm } from '@lanner/protocol/query';
import { formatMeasure } from '@lanner/protocol/stats';
import { FILTER_CHARACTERS } from '../../limits.ts';
import { hrefTo, navigate } from '../query/address.ts';
import { useSearch } from '../query/use-search.ts';
import { Icon } from '../shell/icon.tsx';
import { isChartable } from './query-names.ts';

interface Props {
  /** The service whose log records a number is charted from. */
  chartOf: string | undefined;
  /** As a query names the field. */
  name: string;
  /** As a person reads it. */
  label: string;
  value: JsonValue;
}

/** Narrows the search by one value of a record, or charts its field. */
export function ValueActions({ chartOf, name, label, value }: Props) {
  const { q = '', regex = '', since = '', until = '' } = useSearch() ?? {};
  if (typeof value === 'object' || `${name}${value}`.length > FILTER_CHARACTERS) return null;
  const filter = (mode: Polarity, verb: string) => (
    <button
      type="button"
      className="button quiet square"
      aria-label={`${verb} ${label}`}
      title={`${verb} records with this value`}
      onClick={() => navigate({ q: withTerm(q, termFor(name, value), mode), trace: '', span: '' })}
    >
      <Icon name={mode} />
    </button>
  );
  return (
    <>
      {filter('include', 'Include')}
      {filter('exclude', 'Exclude')}
      {chartOf !== undefined && isChartable(value) && (
        <a
          className="button quiet square chart-action"
          aria-label={`Chart ${label}`}
          title="Chart this field over time"
          href={hrefTo('charts', {
            measure: formatMeasure({ name: 'avg', field: name }),
            q: withTerm(q, termFor('service', chartOf), 'include'),
            regex,
            since,
            until,
          })}
        >
          <Icon name="chart" />
        </a>
      )}
    </>
  );
}
