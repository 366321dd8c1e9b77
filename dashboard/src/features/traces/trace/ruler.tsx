import { type PointerEvent, useState } from 'react';
import { MIN_DRAG_PX } from '../../../limits.ts';
import { scaleFor } from '../../../ui/plot/numbers.ts';

/** From the start of the trace, in milliseconds. */
export type Period = [fromMs: number, toMs: number];

const TICKS = 7;

export function percentIn([fromMs, toMs]: Period, ms: number): number {
  return toMs > fromMs ? ((ms - fromMs) / (toMs - fromMs)) * 100 : 0;
}

/** In one unit, and with every digit that tells two ticks apart. */
function formatOffset(ms: number, stepMs: number): string {
  const [unit, length] = (stepMs >= 500 && (['s', 1000] as const)) || (['ms', 1] as const);
  return `${Number((ms / length).toPrecision(12)).toLocaleString('en', { maximumFractionDigits: 6 })} ${unit}`;
}

/** The time axis. A drag along it zooms in, and a double click out. */
export function Ruler({ period, onZoom }: { period: Period; onZoom(period: Period | undefined): void }) {
  const [drag, setDrag] = useState<[number, number]>();
  const [fromMs, toMs] = period;
  const { ticks, step } = scaleFor(fromMs, toMs, TICKS);
  const shareAt = ({ clientX, currentTarget }: PointerEvent): number => {
    const { left, width } = currentTarget.getBoundingClientRect();
    return Math.max(0, Math.min(1, (clientX - left) / width));
  };
  const [start, end] = drag?.toSorted((a, b) => a - b) ?? [0, 0];
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: z and 0 do the same
    <div
      className="ruler"
      title="Drag to zoom"
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        setDrag([shareAt(event), shareAt(event)]);
      }}
      onPointerMove={(event) => drag && setDrag([drag[0], shareAt(event)])}
      onPointerCancel={() => setDrag(undefined)}
      onPointerUp={({ currentTarget }) => {
        setDrag(undefined);
        const msAt = (share: number): number => fromMs + share * (toMs - fromMs);
        if ((end - start) * currentTarget.clientWidth >= MIN_DRAG_PX) onZoom([msAt(start), msAt(end)]);
      }}
      onDoubleClick={() => onZoom(undefined)}
    >
      {ticks
        .filter((ms) => ms >= fromMs && percentIn(period, ms) < 90 && (toMs > fromMs || ms === fromMs))
        .map((ms) => (
          <span key={ms} style={{ left: `${percentIn(period, ms)}%` }}>
            {formatOffset(ms, step)}
          </span>
        ))}
      {drag && <div style={{ left: `${start * 100}%`, width: `${(end - start) * 100}%` }} />}
    </div>
  );
}
