const UNITS = [
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
  ['ms', 1],
] as const;

/** Between two of the API's times. `Date` stops at milliseconds, and a whole trace may be shorter than one. */
export function msBetween(from: string, to: string): number {
  const belowMs = (time: string): number => Number(time.slice(23, 29)) / 1e6;
  return Date.parse(to) - Date.parse(from) + (belowMs(to) - belowMs(from));
}

/** To three digits, in the largest unit that fits. */
export function formatElapsed(ms: number): string {
  if (ms < 0.001) return '0 ms';
  const [unit, length] = UNITS.find(([, size]) => ms >= size) ?? ['µs', 0.001];
  return `${Number((ms / length).toPrecision(3))} ${unit}`;
}
