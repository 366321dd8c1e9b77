const SIGNIFICANT = new Intl.NumberFormat('en', { maximumSignificantDigits: 5 });
const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const TICK = new Intl.NumberFormat('en', { maximumSignificantDigits: 15 });
const COMPACT_TICK = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 15 });

const isExtreme = (value: number): boolean =>
  value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e15);

const scientific = (value: number, digits: number): string =>
  value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e');

/** Five digits, or all those before the point. It serves a learning rate as well as a count of bytes. */
export function formatValue(value: number): string {
  if (isExtreme(value)) return scientific(value, 4);
  return (Math.abs(value) >= 1e5 ? WHOLE : SIGNIFICANT).format(value || 0);
}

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
