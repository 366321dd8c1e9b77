/** Figures as a person reads them, in the unit that the field's name suggests. */

import { formatElapsed } from '../traces/elapsed.ts';
import { parseMeasure } from './measure.ts';

const MS_PER = { ns: 1e-6, us: 1e-3, ms: 1, s: 1000 };

export type Unit = keyof typeof MS_PER | 'bytes' | 'share' | 'rate' | undefined;

const ENDINGS: [RegExp, Unit][] = [
  [/^(?:ms|millis|milliseconds)$/, 'ms'],
  [/^(?:us|micros|microseconds)$/, 'us'],
  [/^(?:ns|nanos|nanoseconds)$/, 'ns'],
  [/^(?:secs?|seconds)$/, 's'],
  [/^bytes$/, 'bytes'],
];

const BYTE_UNITS = ['B', 'KB', 'MB', 'GB', 'TB'];

const SIGNIFICANT = {
  3: new Intl.NumberFormat('en', { maximumSignificantDigits: 3 }),
  4: new Intl.NumberFormat('en', { maximumSignificantDigits: 4 }),
};
const WHOLE = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });

export function unitOfField(field: string, signal: string): Unit {
  if (signal === 'traces' && field === 'duration') return 'ms';
  const words = field.split(/[._-]|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
  // `bytes_per_second` is no duration.
  if (words.includes('per')) return undefined;
  return words[0] === 'bytes'
    ? 'bytes'
    : ENDINGS.find(([ending]) => ending.test(words[words.length - 1]))?.[1];
}

export function unitOf(text: string, signal: string): Unit {
  const measure = parseMeasure(text);
  if (measure?.name === 'share' || measure?.name === 'rate') return measure.name;
  return measure && 'field' in measure && measure.name !== 'distinct'
    ? unitOfField(measure.field, signal)
    : undefined;
}

export const isExtreme = (value: number): boolean =>
  value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e15);

export const scientific = (value: number, digits: number): string =>
  value.toExponential(digits - 1).replace(/\.?0*e\+?/, 'e');

/** So many digits, or all those before the point. It serves a learning rate as well as a count. */
export function formatValue(value: number, digits: 3 | 4 = 3): string {
  if (isExtreme(value)) return scientific(value, digits);
  return (Math.abs(value) >= 10 ** (digits - 1) ? WHOLE : SIGNIFICANT[digits]).format(value || 0);
}

export function formatFigure(value: number, unit: Unit): string {
  if (unit === undefined) return formatValue(value);
  if (unit === 'share') return `${formatValue(value * 100)}%`;
  if (unit === 'rate') return `${formatValue(value)}/s`;
  if (isExtreme(value)) return `${formatValue(value)} ${unit}`;
  if (value < 0) return `-${formatFigure(-value, unit)}`;
  if (unit !== 'bytes') {
    const ms = value * MS_PER[unit];
    return ms > 0 && ms < 0.001 ? `${formatValue(ms * 1e6)} ns` : formatElapsed(ms);
  }
  const power = Math.min(BYTE_UNITS.length - 1, Math.floor(Math.log2(Math.max(1, value)) / 10));
  return `${formatValue(value / 1024 ** power)} ${BYTE_UNITS[power]}`;
}
