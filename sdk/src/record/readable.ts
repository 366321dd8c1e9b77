const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const;

/** Groups digits with spaces: `10 000 000`. */
export function formatNumber(value: number | bigint): string {
  return String(value).replace(/(?<=^-?\d+)(?=(?:\d{3})+(?:\.|$))/g, ' ');
}

/** Says milliseconds in words: `3 ms`, `1.5 s`, `3 minutes and 20 seconds`, `2 hours and 1 minute`. */
export function formatDuration(ms: number): string {
  if (!Number.isFinite(ms)) return `${ms} ms`;
  if (ms < 0) return `-${formatDuration(-ms)}`;
  if (Math.round(ms) < 1000) return `${Math.round(ms)} ms`;
  if (Math.round(ms / 100) < 600) return `${Math.round(ms / 100) / 10} s`;
  const seconds = Math.round(ms / 1000);
  const index = UNITS.findIndex(([, size]) => seconds >= size);
  const [[large, largeSize], [small, smallSize]] = UNITS.slice(index);
  const rest = Math.floor((seconds % largeSize) / smallSize);
  const first = counted(Math.floor(seconds / largeSize), large);
  return rest === 0 ? first : `${first} and ${counted(rest, small)}`;
}

function counted(count: number, unit: string): string {
  return `${formatNumber(count)} ${unit}${count === 1 ? '' : 's'}`;
}
