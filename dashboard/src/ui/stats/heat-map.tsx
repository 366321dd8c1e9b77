import type { CSSProperties } from 'react';
import { formatTick } from '../plot/axis.ts';
import { describeRange, rangeBetween } from '../search/time-range.ts';
import { readable } from '../text/readable.ts';
import { useZone } from '../text/time.ts';
import { formatCell, groupLabel, hrefOfRecords } from './cells.ts';
import { describeMeasure, rankingOf } from './question.ts';
import type { Stats } from './use-stats.ts';
import './heat-map.css';

const TICKS = 5;

/** So that one record beside thousands still shows. */
const FAINTEST = 0.12;

/** Time across, and down either the groups or the bands of one field's numbers. */
export function HeatMap({ stats: { question, rows, times = [], stepMs = 1, bands } }: { stats: Stats }) {
  const zone = useZone();
  const first = rankingOf(question);
  const lines = bands
    ? bands.map(({ label, measure }) => ({ label, measure, row: rows[0] }))
    : rows.map((row) => ({
        label: groupLabel(question, row) || readable(describeMeasure(first)),
        measure: first,
        row,
      }));
  const pointsOf = ({ row, measure }: (typeof lines)[number]) => row.points?.[measure] ?? [];
  const numbers = lines.flatMap(pointsOf).filter((point) => typeof point === 'number');
  const [low, high] = [Math.min, Math.max].map((pick) =>
    numbers.reduce((end, number) => pick(end, number), 0),
  );
  const heatOf = (number: number): number =>
    FAINTEST + (1 - FAINTEST) * Math.sqrt((number / 2 - low / 2) / (high / 2 - low / 2));
  const startsMs = times.map(Date.parse);
  const ranges = startsMs.map((ms) => rangeBetween(ms, ms + stepMs));
  const periods = ranges.map((range) => describeRange(range, zone));
  const every = Math.ceil(times.length / TICKS);
  return (
    <div className="heat-map" style={{ '--columns': times.length } as CSSProperties}>
      {lines.map((line) => (
        <div key={JSON.stringify([line.row.by, line.measure])}>
          <a href={hrefOfRecords(question, line.row, line.measure)} title={line.label}>
            <bdi>{line.label}</bdi>
          </a>
          {pointsOf(line).map((point, at) => {
            if (typeof point !== 'number' || point === 0) return <span key={times[at]} />;
            const said = `${periods[at]}: ${formatCell(question, line.measure, point)}`;
            return (
              // biome-ignore lint/a11y/useAnchorContent: it has a label
              <a
                key={times[at]}
                tabIndex={-1}
                title={said}
                aria-label={said}
                href={hrefOfRecords(question, line.row, line.measure, ranges[at])}
                style={{ '--heat': heatOf(point) } as CSSProperties}
              />
            );
          })}
        </div>
      ))}
      <p>
        <span title="The strongest colour">
          up to {formatCell(question, lines[0]?.measure ?? first, high)}
        </span>
        {startsMs.map(
          (ms, at) =>
            at % every === 0 && (
              <time
                key={ms}
                dateTime={times[at]}
                style={{ gridColumn: `${at + 2} / span ${Math.min(every, times.length - at)}` }}
              >
                {formatTick(ms, stepMs * every, zone)}
              </time>
            ),
        )}
      </p>
    </div>
  );
}
