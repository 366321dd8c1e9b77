import { useLayoutEffect, useRef, useState } from 'react';
import { formatValue } from '../../ui/plot/numbers.ts';
import { seriesColour } from '../../ui/plot/palette.ts';
import { navigate } from '../../ui/query/address.ts';
import { describeRange, rangeBetween } from '../../ui/search/time-range.ts';
import { DARK, useMedia } from '../../ui/shell/use-media.ts';
import { useZone } from '../../ui/text/time.ts';
import { LinePlot, type Lines, type Pointing } from './line-plot.ts';
import 'uplot/dist/uPlot.min.css';

export function Chart({ lines, description }: { lines: Lines; description: string }) {
  const element = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<LinePlot>();
  const [pointing, setPointing] = useState<Pointing>();
  const zone = useZone();
  const isDark = useMedia(DARK);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a canvas does not follow the theme, so each gets its own
  useLayoutEffect(() => {
    if (!element.current) return;
    const made = new LinePlot(element.current, zone, {
      onPoint: setPointing,
      onZoom: (sinceMs, untilMs) => navigate(rangeBetween(sinceMs, untilMs)),
    });
    setPlot(made);
    return () => made.destroy();
  }, [zone, isDark]);
  useLayoutEffect(() => plot?.show(lines), [plot, lines]);
  return (
    <div className="chart">
      <div ref={element} className="chart-canvas" role="img" aria-label={description} />
      {pointing && pointing.index < lines.startsMs.length && (
        <ReadOut
          lines={lines}
          pointing={pointing}
          isLeft={pointing.leftPx > (element.current?.clientWidth ?? 0) / 2}
        />
      )}
    </div>
  );
}

/** The values of one bucket, highest first like the curves, beside the pointer. */
function ReadOut({ lines, pointing, isLeft }: { lines: Lines; pointing: Pointing; isLeft: boolean }) {
  const zone = useZone();
  const startMs = lines.startsMs[pointing.index];
  const values = lines.curves.flatMap(({ key, label, points }, index) => {
    const point = points[pointing.index];
    return point === null || lines.hidden.includes(key) ? [] : [{ label, point, index }];
  });
  return (
    <div className="chart-read-out" data-left={isLeft} style={{ left: pointing.leftPx }}>
      <p>{describeRange(rangeBetween(startMs, startMs + lines.stepMs), zone)}</p>
      <ul>
        {values
          .sort((a, b) => b.point - a.point)
          .map(({ label, point, index }) => (
            <li key={index}>
              <span className="swatch" style={{ color: seriesColour(index) }} />
              <bdi>{label}</bdi> <b>{formatValue(point)}</b>
            </li>
          ))}
      </ul>
    </div>
  );
}
