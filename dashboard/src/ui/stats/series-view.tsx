import { unitOf } from '@lanner/protocol/stats';
import { useMemo } from 'react';
import { rangeBetween } from '../search/time-range.ts';
import { readable } from '../text/readable.ts';
import { hrefOfRecords } from './cells.ts';
import { Chart } from './chart.tsx';
import { type Curve, curvesOf } from './curves.ts';
import { Legend } from './legend.tsx';
import type { Lines } from './line-plot.ts';
import { PointsTable } from './points-table.tsx';
import { describeMeasure, titleOf } from './question.ts';
import type { ViewProps } from './use-stats.ts';

/** One measure over time. */
export function SeriesView({ stats, measure, onChange }: ViewProps & { measure: string }) {
  const { question, times = [], stepMs = 1 } = stats;
  const lines = useMemo(
    (): Lines => ({
      startsMs: times.map(Date.parse),
      stepMs,
      curves: curvesOf(stats.rows, question, measure),
      hidden: question.hidden,
      unit: unitOf(measure, question.signal),
      hasBars: question.view === 'bars',
    }),
    [stats.rows, times, stepMs, question, measure],
  );
  const recordsOf = (curve: Curve | undefined, startMs?: number): string =>
    hrefOfRecords(
      question,
      curve?.row,
      measure,
      startMs === undefined ? undefined : rangeBetween(startMs, startMs + stepMs),
    );
  const title = readable(titleOf({ ...question, measures: [measure], q: '' }));
  return (
    <div className="series">
      {question.measures.length > 1 && <h2 className="clipped">{title}</h2>}
      {question.view === 'points' ? (
        <PointsTable lines={lines} recordsOf={recordsOf} />
      ) : (
        <Chart
          lines={lines}
          recordsOf={recordsOf}
          description={`${title} over time. The legend and the points give its figures.`}
        />
      )}
      <div className="legend-box">
        <Legend
          lines={lines}
          overall={readable(describeMeasure(measure).split(' ')[0])}
          recordsOf={recordsOf}
          onHide={(hide) => onChange({ hide })}
        />
      </div>
    </div>
  );
}
