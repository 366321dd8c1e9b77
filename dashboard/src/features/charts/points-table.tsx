import { formatValue } from '../../ui/plot/numbers.ts';
import { formatTime, useZone } from '../../ui/text/time.ts';
import type { Lines } from './line-plot.ts';

interface Props {
  lines: Lines;
  /** The logs page with the records of one bucket. */
  recordsBetween(sinceMs: number, untilMs: number): string;
}

/** The chart as text: every bucket that has a point. */
export function PointsTable({ lines: { startsMs, stepMs, curves, hidden }, recordsBetween }: Props) {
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
                <a
                  className="link"
                  href={recordsBetween(startMs, startMs + stepMs)}
                  title="Show these records"
                >
                  {formatTime(startMs, zone).slice(0, stepMs < 1000 ? undefined : -4)}
                </a>
              </th>
              {shown.map(([index, { points }]) => (
                <td key={index}>{points[at] === null ? '–' : formatValue(points[at])}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
