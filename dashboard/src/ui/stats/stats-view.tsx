import { formatFigure } from '@lanner/protocol/stats';
import { MAX_STATS_ROWS } from '../../limits.ts';
import { formatStep } from '../plot/axis.ts';
import { formatAmount } from '../text/count.ts';
import { readable } from '../text/readable.ts';
import { hrefOfRecords } from './cells.ts';
import { HeatMap } from './heat-map.tsx';
import { describeMeasure, rankingOf } from './question.ts';
import { SeriesView } from './series-view.tsx';
import { Bars, Numbers, StatsTable } from './totals.tsx';
import type { ViewProps } from './use-stats.ts';
import '../plot/palette.css';
import './stats.css';

/** An answer in the view that its question names, with all that it leaves out or estimates. */
export function StatsView({ stats, onChange }: ViewProps) {
  const { question, stepMs, otherRows, approximate = {} } = stats;
  const { view, measures, sort, isAscending, limit, by } = question;
  const isLines = view === 'lines' || view === 'points';
  const ranking = describeMeasure(rankingOf(question));
  const side = isAscending && !by.includes(sort) ? 'higher' : 'lower';
  const remarks = [
    stepMs && `${formatStep(stepMs)} per ${view === 'heat' ? 'column' : 'point'}`,
    otherRows > 0 && `${formatAmount(otherRows, 'more group')} with the same or a ${side} ${ranking}`,
    ...Object.entries(approximate).map(
      ([name, error]) => `${describeMeasure(name)} is within ${formatFigure(error, 'share')}`,
    ),
  ];
  return (
    <div className="stats" data-view={view}>
      {view === 'table' && <StatsTable stats={stats} onChange={onChange} />}
      {view === 'number' && <Numbers stats={stats} />}
      {view === 'heat' && <HeatMap stats={stats} />}
      {view === 'bars' && by.length > 0 && <Bars stats={stats} />}
      {(isLines || (view === 'bars' && by.length === 0)) &&
        measures.map((measure) => (
          <SeriesView key={measure} stats={stats} measure={measure} onChange={onChange} />
        ))}
      <div className="chart-foot">
        <p>{readable(remarks.filter(Boolean).join(' · '))}</p>
        {otherRows > 0 && !isLines && limit < MAX_STATS_ROWS && (
          <button type="button" className="link" onClick={() => onChange({ limit: `${limit * 5}` })}>
            Show more
          </button>
        )}
        {isLines && (
          <button
            type="button"
            className="link"
            onClick={() => onChange({ view: view === 'lines' ? 'points' : '' })}
          >
            {view === 'lines' ? 'Show the points' : 'Show as a chart'}
          </button>
        )}
        <a
          className="link"
          href={hrefOfRecords(question, undefined, measures.length === 1 ? measures[0] : '')}
        >
          Show records
        </a>
      </div>
    </div>
  );
}
