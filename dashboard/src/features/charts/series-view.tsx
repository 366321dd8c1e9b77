import type { SeriesResponse } from '@lanner/protocol/api-types';
import { useMemo } from 'react';
import { FILTER_CHARACTERS } from '../../limits.ts';
import { formatStep } from '../../ui/plot/axis.ts';
import { hrefTo, navigate, useAddress } from '../../ui/query/address.ts';
import type { Search } from '../../ui/query/search.ts';
import { nameInQuery, termFor, withTerm } from '../../ui/query/term.ts';
import { rangeBetween } from '../../ui/search/time-range.ts';
import { formatCount } from '../../ui/text/count.ts';
import { readable } from '../../ui/text/readable.ts';
import { Chart } from './chart.tsx';
import { type Curve, curvesOf } from './curves.ts';
import { Legend } from './legend.tsx';
import { aggregateLabel } from './offers.ts';
import { PointsTable } from './points-table.tsx';

export type Question = Search & { field: string; by: string; agg: string };

/** With what it answers, because it stays on screen until the answer to the next question comes. */
export type Series = SeriesResponse & { question: Question };

export function SeriesView({ series }: { series: Series }) {
  const { q, since, until, field, by, agg } = series.question;
  const address = useAddress();
  const isTable = address?.get('view') === 'table';
  const lines = useMemo(
    () => ({
      startsMs: series.times.map(Date.parse),
      stepMs: series.stepMs,
      curves: curvesOf(series, field, by),
      hidden: address?.getAll('hide') ?? [],
    }),
    [series, field, by, address],
  );

  const behind = { q: withTerm(q, `${nameInQuery(field)}:*`, 'include'), since, until };
  const recordsOf = ({ value }: Curve): string => {
    const term = by && termFor(by, value);
    const canNarrow = term && term.length <= FILTER_CHARACTERS;
    return hrefTo('logs', { ...behind, q: canNarrow ? withTerm(behind.q, term, 'include') : behind.q });
  };
  const title = readable(`${aggregateLabel(agg)} of ${field}${by && ` by ${by}`}`);

  return (
    <>
      {isTable ? (
        <PointsTable
          lines={lines}
          recordsBetween={(...range) => hrefTo('logs', { ...behind, ...rangeBetween(...range) })}
        />
      ) : (
        <Chart lines={lines} description={`${title} over time. The legend and the table give its figures.`} />
      )}
      <div className="chart-foot">
        <p>
          {formatStep(series.stepMs)} per point
          {!isTable && <span className="wide-only"> · drag to zoom</span>}
          {series.otherSeries > 0 && ` · ${formatCount(series.otherSeries)} smaller series left out`}
        </p>
        <button type="button" className="link" onClick={() => navigate({ view: isTable ? '' : 'table' })}>
          {isTable ? 'Show as a chart' : 'Show as a table'}
        </button>
        <a className="link" href={hrefTo('logs', behind)}>
          Show records
        </a>
      </div>
      <div className="legend-box">
        <Legend lines={lines} recordsOf={recordsOf} />
      </div>
    </>
  );
}
