import { fixedTime } from '@lanner/protocol/query';
import type { Search, TimeRange } from '../query/search.ts';
import { formatTime, type Zone } from '../text/time.ts';

export const ALL_TIME: TimeRange = { since: '', until: '' };

export const PRESETS = [
  { since: '', label: 'All time' },
  { since: '5m', label: 'Last 5 minutes' },
  { since: '15m', label: 'Last 15 minutes' },
  { since: '1h', label: 'Last hour' },
  { since: '6h', label: 'Last 6 hours' },
  { since: '24h', label: 'Last 24 hours' },
  { since: '7d', label: 'Last 7 days' },
  { since: '30d', label: 'Last 30 days' },
];

const DURATION = /^(?:\d+(?:\.\d+)?(?:ms|[smhdw]))+$/;
const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?) ?(Z|[+-]\d\d:\d\d)?)?$/;

export function isBounded({ since, until }: TimeRange): boolean {
  return Boolean(since || until);
}

export const isNarrowed = (search: Search): boolean =>
  isBounded(search) || Boolean(search.q.trim() || search.regex);

/** From a preset, a longer one; and then all time. */
export function widerRanges(range: TimeRange): TimeRange[] {
  if (!isBounded(range)) return [];
  const index = range.until ? -1 : PRESETS.findIndex(({ since }) => since === range.since);
  const longer = index < 0 ? undefined : PRESETS.at(index + 2);
  return longer ? [{ since: longer.since, until: '' }, ALL_TIME] : [ALL_TIME];
}

/** The same period as it is at `nowMs`, in times that mean the same whenever they are read. */
export function fixedAt({ since, until }: TimeRange, nowMs: number): TimeRange {
  return { since: fixedTime(since, nowMs), until: fixedTime(until || 'now', nowMs) };
}

/** Whether a record logged now can be in the range. */
export function isLive({ until }: TimeRange, nowMs: number): boolean {
  return !until || (TIME.test(until) && Date.parse(until) > nowMs);
}

export function rangeBetween(sinceMs: number, untilMs: number): TimeRange {
  // No record is older than 1970.
  const [since, until] = [sinceMs, untilMs].map((ms) => new Date(Math.max(0, ms)).toISOString());
  return { since, until };
}

/** One end of a range as a person would type it, without zeros that say nothing. */
export function formatBound(bound: string, zone: Zone): string {
  const ms = TIME.test(bound) ? Date.parse(bound) : Number.NaN;
  return Number.isNaN(ms) ? bound : formatTime(ms, zone).replace(/(?::00)?\.000$/, '');
}

/** What a person typed as one end of a range, in the API's form. A time without an offset is in `zone`. */
export function parseBound(typed: string, zone: Zone): string | undefined {
  const text = typed.trim();
  if (text === '' || text === 'now' || DURATION.test(text)) return text;
  const [, date, clock = '00:00', offset = zone === 'utc' ? 'Z' : ''] = TIME.exec(text) ?? [];
  const ms = date ? Date.parse(`${date}T${clock}${offset}`) : Number.NaN;
  // Date.parse rolls 30 February over into March.
  if (Number.isNaN(ms) || !new Date(date).toISOString().startsWith(date)) return undefined;
  return new Date(ms).toISOString();
}

export function isBackwards({ since, until }: TimeRange): boolean {
  return TIME.test(since) && TIME.test(until) && Date.parse(since) >= Date.parse(until);
}

export function describeRange({ since, until }: TimeRange, zone: Zone): string {
  const [from, to] = [since, until].map((end) =>
    DURATION.test(end) ? `${end} ago` : formatBound(end, zone),
  );
  if (!until) {
    const preset = PRESETS.find((candidate) => candidate.since === since);
    return preset?.label ?? (DURATION.test(since) ? `Last ${since}` : `Since ${from}`);
  }
  if (!since) return `Before ${to}`;
  const day = /^\S+ (?=\d)/.exec(from)?.[0] ?? '';
  return `${from} – ${to.startsWith(day) ? to.slice(day.length) : to}`;
}
