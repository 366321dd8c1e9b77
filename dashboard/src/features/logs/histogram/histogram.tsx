import type { HistogramBucket, HistogramResponse } from '@lanner/protocol/api-types';
import { useLayoutEffect, useRef, useState } from 'react';
import type { Summary } from '../../../api/use-summary.ts';
import { formatStep } from '../../../ui/plot/axis.ts';
import { GRAVEST_FIRST } from '../../../ui/plot/levels.ts';
import { navigate } from '../../../ui/query/address.ts';
import { describeRange, rangeBetween } from '../../../ui/search/time-range.ts';
import { DARK, useMedia } from '../../../ui/shell/use-media.ts';
import { formatCount, formatRecords } from '../../../ui/text/count.ts';
import { useZone } from '../../../ui/text/time.ts';
import { Plot } from './plot.ts';

export function Histogram({ answer: histogram, problem, isStale }: Summary<HistogramResponse>) {
  const [hoveredMs, setHoveredMs] = useState<number>();
  const isDark = useMedia(DARK);
  return (
    <section className="histogram" aria-label="Histogram" aria-busy={isStale}>
      <div className="read-out">
        {histogram ? <ReadOut histogram={histogram} hoveredMs={hoveredMs} /> : (problem ?? 'Counting…')}
      </div>
      {/* A canvas does not follow the style sheet, so each theme gets its own. */}
      <Bars key={String(isDark)} histogram={histogram} onHover={setHoveredMs} />
    </section>
  );
}

function Bars({ histogram, onHover }: { histogram?: HistogramResponse; onHover(ms?: number): void }) {
  const element = useRef<HTMLDivElement>(null);
  const [plot, setPlot] = useState<Plot>();
  const zone = useZone();
  useLayoutEffect(() => {
    if (!element.current) return;
    const onZoom = (sinceMs: number, untilMs: number) => navigate(rangeBetween(sinceMs, untilMs));
    const made = new Plot(element.current, zone, { onHover, onZoom });
    setPlot(made);
    return () => made.destroy();
  }, [onHover, zone]);
  useLayoutEffect(() => {
    if (histogram) plot?.show(histogram);
  }, [plot, histogram]);
  return (
    <div
      ref={element}
      className="bars"
      data-empty={!histogram?.total}
      role="img"
      aria-label="Records over time, by level"
    />
  );
}

/** The counts of the whole range, and beside them those of the bar under the pointer. */
function ReadOut({ histogram, hoveredMs }: { histogram: HistogramResponse; hoveredMs: number | undefined }) {
  const { buckets, stepMs, total } = histogram;
  const zone = useZone();
  const firstMs = Date.parse(buckets[0]?.time);
  const index = hoveredMs === undefined || total === 0 ? -1 : Math.floor((hoveredMs - firstMs) / stepMs);
  const hovered = index >= 0 ? buckets.at(index) : undefined;
  const startMs = firstMs + index * stepMs;
  return (
    <>
      <strong>{formatRecords(total)}</strong>
      <LevelCounts buckets={buckets} />
      {hovered && (
        <div className="hovered-bar">
          <LevelCounts buckets={[hovered]} />
          <b>
            {formatCount(hovered.count)} in {describeRange(rangeBetween(startMs, startMs + stepMs), zone)}
          </b>
        </div>
      )}
      {!hovered && total > 0 && <span className="bar-step">{formatStep(stepMs)} per bar · drag to zoom</span>}
    </>
  );
}

function LevelCounts({ buckets }: { buckets: HistogramBucket[] }) {
  return (
    <ul>
      {GRAVEST_FIRST.map((level) => {
        const count = buckets.reduce((sum, { levels }) => sum + levels[level], 0);
        if (count === 0) return null;
        return (
          <li key={level} data-level={level}>
            {level} <b>{formatCount(count)}</b>
          </li>
        );
      })}
    </ul>
  );
}
