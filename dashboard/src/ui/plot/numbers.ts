import { isExtreme, scientific } from '@lanner/protocol/stats';

const TICK = new Intl.NumberFormat('en', { maximumSignificantDigits: 15 });
const COMPACT_TICK = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 15 });

/** A round number on an axis whose ticks are `step` apart. No digit is dropped, so no two ticks read alike. */
export function formatAxisValue(value: number, step: number): string {
  if (isExtreme(value)) return scientific(value, 15);
  return (step >= 10_000 ? COMPACT_TICK : TICK).format(value || 0);
}

export interface Scale {
  /** Ascending. The first and the last are the ends of the axis. */
  ticks: number[];
  step: number;
}

/** About `wanted` round steps that cover the numbers from `min` to `max`. */
export function scaleFor(min: number, max: number, wanted: number): Scale {
  // A level line gets room on both sides. So do differences too fine for a double to step through.
  const size = Math.max(Math.abs(min), Math.abs(max));
  const isLevel = max - min <= Math.max(size * 1e-12, 1e-300);
  const room = size > 1e-290 ? size / 10 : 1;
  const [low, high] = isLevel ? [min - room, max + room].map(finite) : [min, max];
  const rough = high / wanted - low / wanted;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = finite(power * ([1, 2, 5].find((factor) => power * factor >= rough) ?? 10));
  const [first, last] = [Math.floor(low / step), Math.ceil(high / step)];
  const ticks = Array.from({ length: last - first + 1 }, (_, index) =>
    finite(Number(((first + index) * step).toPrecision(15))),
  );
  return { ticks, step };
}

function finite(value: number): number {
  return Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE));
}
