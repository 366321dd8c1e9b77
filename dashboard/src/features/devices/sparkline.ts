import { TRACE_SPAN_MS } from '../../limits.ts';
import type { Point } from './traces.ts';

export const [WIDTH, HEIGHT] = [240, 36];

/** A line that has only just begun is given this much time, and not stretched over the whole width. */
const MIN_SPAN_MS = 15_000;

/** The SVG path of a pin's recent readings. The latest is at the right edge. */
export function sparklineOf(points: Point[], isStepped: boolean): string {
  const end = points.at(-1)?.ms ?? 0;
  const span = Math.max(MIN_SPAN_MS, Math.min(TRACE_SPAN_MS, end - (points[0]?.ms ?? end)));
  const values = [...points.map(({ value }) => value), ...(isStepped ? [0, 1] : [])];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const path = points.map(({ ms, value }, index) => {
    const x = (WIDTH * (1 - (end - ms) / span)).toFixed(1);
    const y = (2 + (HEIGHT - 4) * (high > low ? (high - value) / (high - low) : 0.5)).toFixed(1);
    if (index === 0) return `M${x} ${y}`;
    return isStepped ? `H${x}V${y}` : `L${x} ${y}`;
  });
  // A pin that is reported only on change, and has not changed of late, has a single point.
  if (points.length === 1) path.push('H0');
  return path.join('');
}
