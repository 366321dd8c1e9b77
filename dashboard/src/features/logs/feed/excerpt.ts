import type { LogRecord, LogsResponse } from '@lanner/protocol/api-types';
import type { Capacity } from '../../../limits.ts';
import { justAfter } from '../../../ui/text/time.ts';

/** The newest records of a search, as far down as they are known. Never changed, only replaced. */
export interface Excerpt {
  /** Newest first. */
  readonly records: readonly LogRecord[];
  /**
   * Arrivals that belong further down than `records` reach. They wait for the page around them, which may
   * lack them because the tail runs ahead of storage.
   */
  readonly waiting: readonly LogRecord[];
  /** The parameters that ask for the next page, or null when there is none. */
  readonly older: { cursor: string } | { until: string } | null;
}

type Page = Pick<LogsResponse, 'records' | 'next'>;

/** The API's order. Times and ids have a fixed width, so they compare as text. */
function newestFirst(a: LogRecord, b: LogRecord): number {
  if (a.time !== b.time) return a.time > b.time ? -1 : 1;
  if (a.id !== b.id) return a.id > b.id ? -1 : 1;
  return 0;
}

function merge(known: readonly LogRecord[], added: readonly LogRecord[]): LogRecord[] {
  // The sort is stable, so of two copies the one already on screen stays.
  const sorted = known.concat(added).sort(newestFirst);
  return sorted.filter((record, index) => index === 0 || newestFirst(sorted[index - 1], record) !== 0);
}

/** Splits after `last`. Without one, everything is in the first part. */
function split(sorted: LogRecord[], last: LogRecord | undefined): [LogRecord[], LogRecord[]] {
  const end = last ? sorted.findLastIndex((record) => newestFirst(record, last) <= 0) + 1 : sorted.length;
  return [sorted.slice(0, end), sorted.slice(end)];
}

export function excerptOf({ records, next }: Page): Excerpt {
  return { records, waiting: [], older: next === null ? null : { cursor: next } };
}

export function withArrivals(excerpt: Excerpt, arrivals: readonly LogRecord[]): Excerpt {
  const all = merge(excerpt.records.concat(excerpt.waiting), arrivals);
  const [records, waiting] = split(all, excerpt.older ? excerpt.records.at(-1) : undefined);
  return { ...excerpt, records, waiting };
}

/** Adds the answer to `excerpt.older`. It only ever appends, so what is on screen stays where it is. */
export function withPage(excerpt: Excerpt, page: Page): Excerpt {
  const last = excerpt.records.at(-1);
  const fresh = page.records.filter((record) => !last || newestFirst(record, last) > 0);
  const reach = page.next === null ? undefined : (fresh.at(-1) ?? last);
  const [appended, waiting] = split(merge(excerpt.waiting, fresh), reach);
  return { records: excerpt.records.concat(appended), waiting, older: excerptOf(page).older };
}

const sizes = new WeakMap<LogRecord, number>();

function sizeOf(record: LogRecord): number {
  const size = sizes.get(record) ?? JSON.stringify(record).length;
  sizes.set(record, size);
  return size;
}

/** How many of the first records fit. Always one, however large. */
export function countFitting(records: readonly LogRecord[], capacity: Capacity): number {
  let characters = 0;
  const firstOver = records.findIndex((record, index) => {
    characters += sizeOf(record);
    return index > 0 && (index >= capacity.records || characters > capacity.characters);
  });
  return firstOver < 0 ? records.length : firstOver;
}

/** Drops the oldest records, such that paging brings them back. */
export function trimmed(excerpt: Excerpt, capacity: Capacity): Excerpt {
  const fitting = countFitting(excerpt.records.concat(excerpt.waiting), capacity);
  const spare = fitting - excerpt.records.length;
  if (spare >= 0) return { ...excerpt, waiting: excerpt.waiting.slice(0, spare) };
  const records = excerpt.records.slice(0, fitting);
  // Only the API can make a cursor. A time overlaps with what is kept, and `withPage` leaves the overlap out.
  return { records, waiting: [], older: { until: justAfter(records[fitting - 1].time) } };
}
