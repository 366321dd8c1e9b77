import { formatTime, type Zone } from '../text/time.ts';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;

const UNITS = [
  ['d', DAY],
  ['h', HOUR],
  ['min', MINUTE],
  ['s', SECOND],
] as const;

export function formatStep(stepMs: number): string {
  const [unit, ms] = UNITS.find(([, length]) => stepMs % length === 0) ?? ['ms', 1];
  return `${stepMs / ms} ${unit}`;
}

/** The part of a time that changes between ticks `spacingMs` apart. Midnight shows its date. */
export function formatTick(ms: number, spacingMs: number, zone: Zone): string {
  const [date, clock] = formatTime(ms, zone).split(' ');
  if (spacingMs >= 365 * DAY) return date.slice(0, 4);
  if (spacingMs >= 28 * DAY) return date.slice(0, 7);
  if (spacingMs >= DAY || clock === '00:00:00.000') return date;
  if (spacingMs >= MINUTE) return clock.slice(0, 5);
  return spacingMs >= SECOND ? clock.slice(0, 8) : clock;
}
