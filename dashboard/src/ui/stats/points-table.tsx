import { formatFigure } from '@lanner/protocol/stats';
import { formatTime, useZone } from '../text/time.ts';
import type { Curve } from './curves.ts';
import type { Lines } from './line-plot.ts';

interface Props {
  lines: Lines;
  /** The page with the records of one bucket. */
  recordsOf(curve: Curve | undefined, startMs: number): string;
}

/** The chart as text: every bucket that has a point. */
export function PointsTable({ lines: { startsMs, stepMs, curves, hidden, unit }, recordsOf }: Props) {
  const zone = useZone();
  const shown = [...curves.entries()].filter(([, { key }]) => !hidden.includes(key));
  const filled = [...startsMs.entries()].filter(([at]) =>
    shown.some(([, { points }]) => points[at] !== null),
  );
  return (
    <div className="points">
      <table className="chart-table" aria-label="Points">
        <thead>
          <tr>
            <th>Time</th>
            {shown.map(([index, { label }]) => (
              <th key={index}>
                <bdi>{label}</bdi>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {filled.map(([at, startMs]) => (
            <tr key={startMs}>
              <th scope="row">
                <a className="link" href={recordsOf(undefined, startMs)} title="Show these records">
                  {formatTime(startMs, zone).slice(0, stepMs < 1000 ? undefined : -4)}
                </a>
              </th>
              {shown.map(([index, curve]) => {
                const point = curve.points[at];
                return (
                  <td key={index}>
                    {point === null ? (
                      '–'
                    ) : (
                      <a href={recordsOf(curve, startMs)}>{formatFigure(point, unit)}</a>
                    )}
                  </td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
