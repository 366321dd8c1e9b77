import { formatValue } from '../../ui/plot/numbers.ts';
import { seriesColour } from '../../ui/plot/palette.ts';
import { navigate } from '../../ui/query/address.ts';
import { formatCount } from '../../ui/text/count.ts';
import type { Curve } from './curves.ts';
import type { Lines } from './line-plot.ts';

interface Props {
  lines: Lines;
  /** The logs page with the records that a curve was made from. */
  recordsOf(curve: Curve): string;
}

/** Each curve in figures. A click on its name hides or shows it. */
export function Legend({ lines: { curves, hidden }, recordsOf }: Props) {
  const toggle = ({ key }: Curve) =>
    navigate({ hide: hidden.includes(key) ? hidden.filter((other) => other !== key) : [...hidden, key] });
  return (
    <table className="chart-table legend" aria-label="Legend">
      <thead>
        <tr>
          <th>Series</th>
          <th>Last</th>
          <th className="wide-only">Lowest</th>
          <th className="wide-only">Highest</th>
          <th>Numbers</th>
        </tr>
      </thead>
      <tbody>
        {curves.map((curve, index) => {
          const { key, label, numbers, count } = curve;
          const figure = (pick: () => number) => (numbers.length > 0 ? formatValue(pick()) : '–');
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
                  {formatCount(count)}
                </a>
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}
