import { formatFigure } from '@lanner/protocol/stats';
import { useEffectEvent, useLayoutEffect, useRef, useState } from 'react';
import { seriesColour } from '../plot/palette.ts';
import { navigate } from '../query/address.ts';
import { describeRange, rangeBetween } from '../search/time-range.ts';
import { DARK, useMedia } from '../shell/use-media.ts';
import { useZone } from '../text/time.ts';
import { LinePlot, type Lines, type Pointing } from './line-plot.ts';
import 'uplot/dist/uPlot.min.css';

interface Props {
  lines: Lines;
  description: string;
  /** The page with the records of one bucket, where a click leads. */
  recordsOf(curve: undefined, startMs: number): string;
}

export function Chart({ lines, description, recordsOf }: Props) {
  const open = useEffectEvent((startMs: number) => location.assign(recordsOf(undefined, startMs)));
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
      onOpen: (startMs) => open(startMs),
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
              <bdi>{label}</bdi> <b>{formatFigure(point, lines.unit)}</b>
            </li>
          ))}
      </ul>
    </div>
  );
}
