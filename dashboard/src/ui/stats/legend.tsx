import { formatFigure } from '@lanner/protocol/stats';
import { seriesColour } from '../plot/palette.ts';
import type { Curve } from './curves.ts';
import type { Lines } from './line-plot.ts';

interface Props {
  lines: Lines;
  /** The heading of the figure over the whole range. */
  overall: string;
  onHide(keys: string[]): void;
  /** The page with the records that a curve was made from. */
  recordsOf(curve: Curve): string;
}

/** Each curve in figures. A click on its name hides or shows it. */
export function Legend({ lines: { curves, hidden, unit }, overall, recordsOf, onHide }: Props) {
  const toggle = ({ key }: Curve) =>
    onHide(hidden.includes(key) ? hidden.filter((other) => other !== key) : [...hidden, key]);
  return (
    <table className="chart-table legend" aria-label="Legend">
      <thead>
        <tr>
          <th>Series</th>
          <th>Last</th>
          <th className="wide-only">Lowest</th>
          <th className="wide-only">Highest</th>
          <th title="Over the whole time range">{overall}</th>
        </tr>
      </thead>
      <tbody>
        {curves.map((curve, index) => {
          const { key, label, numbers } = curve;
          const figure = (pick: () => number) => (numbers.length > 0 ? formatFigure(pick(), unit) : '–');
          return (
            // biome-ignore lint/suspicious/noArrayIndexKey: long values may share a key, and the place is the colour
            <tr key={index}>
              <th scope="row">
                <button type="button" aria-pressed={!hidden.includes(key)} onClick={() => toggle(curve)}>
                  <span className="swatch" style={{ color: seriesColour(index) }} />
                  <bdi>{label}</bdi>
                </button>
              </th>
              <td>{figure(() => numbers[numbers.length - 1])}</td>
              <td className="wide-only">{figure(() => Math.min(...numbers))}</td>
              <td className="wide-only">{figure(() => Math.max(...numbers))}</td>
              <td>
                <a className="link" href={recordsOf(curve)} title="Show these records">
                  {curve.overall}
                </a>
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}
