import type { Hit } from './first-of.ts';
import type { Filter, Range } from './match.ts';
import { compare, type Order, type SortKey } from './order.ts';
import type { RecordFormat } from './render.ts';
import { type Entry, renderPage } from './render-page.ts';
import { type Reading, scan } from './scan.ts';
import { axisFor, type TimeAxis, type TimeSpan } from './time-axis.ts';

export interface PageRequest {
  filter: Filter;
  order: Order;
  limit: number;
  after?: SortKey | undefined;
  format?: RecordFormat;
  /** Fewer matches than `limit` are expected, so every block that may have one is opened at once. */
  isFew?: boolean;
}

export interface Page {
  /** Each record in the format asked for, by default the API's JSON. */
  records: string[];
  /** Where the next page starts, if there is one. */
  next: SortKey | undefined;
}

/** Finds the first records in an order, reading only the columns that decide it, and then fetches those few whole. */
export async function findPage(reading: Reading, request: PageRequest): Promise<Page> {
  // One more than asked for tells whether there is a next page.
  const found = await findFirst(reading, { ...request, limit: request.limit + 1 });
  const entries = await renderPage(reading, found.slice(0, request.limit), request.format);
  return {
    records: entries.flatMap(({ text }) => text ?? []),
    next: entries.length < found.length ? entries[entries.length - 1].hit : undefined,
  };
}

export async function findFirst(
  reading: Reading,
  { filter, order, limit, after, isFew }: PageRequest,
): Promise<Entry[]> {
  let best: Entry[] = [];
  const first = (entries: Entry[]) => entries.sort((a, b) => compare(a.hit, b.hit, order)).slice(0, limit);
  const worst = (): Hit | undefined => best[limit - 1]?.hit;
  await scan(reading, {
    filter: { query: filter.query, range: narrow(filter.range, order, after) },
    order,
    startsSmall: !isFew,
    goal: () => ({ kind: 'first', order, limit, after, before: worst() }),
    isPastTheEnd: ({ firstMs, lastMs, lastPosition }) => {
      const last = worst();
      if (!last) return false;
      if (order === 'arrival') return lastPosition < last.position;
      return order === 'desc' ? lastMs < last.ms : firstMs > last.ms;
    },
    takeFound: (block, { hits }) => {
      if (hits.length === 0) return;
      best = best.concat(hits.map((hit) => ({ hit, block })));
      if (best.length >= limit) best = first(best);
    },
  });
  return first(best);
}

/** Rules out the blocks that lie wholly before the cursor. */
function narrow(range: Range, order: Order, after: SortKey | undefined): Range {
  if (after && order === 'asc' && after.ms > (range.since?.ms ?? -1))
    return { ...range, since: { ms: after.ms, ns: 0 } };
  if (after && order === 'desc' && after.ms < (range.until?.ms ?? Infinity)) {
    return { ...range, until: { ms: after.ms + 1, ns: 0 } };
  }
  return range;
}

/** The times of the first and the last match. A run of a few seconds, long ago, must fill a chart and not be a dot in it. */
export async function spanOfMatches(reading: Reading, filter: Filter): Promise<TimeSpan | undefined> {
  const [first] = await findFirst(reading, { filter, order: 'asc', limit: 1 });
  const [last] = first ? await findFirst(reading, { filter, order: 'desc', limit: 1 }) : [];
  return last && { firstMs: first.hit.ms, lastMs: last.hit.ms };
}

/** An axis that fits the matches, and a filter for the same matches that skips the blocks before and after them. */
export async function fittedAxis(
  reading: Reading,
  filter: Filter,
  maxBuckets: number,
): Promise<{ axis: TimeAxis; filter: Filter }> {
  const { range } = filter;
  const span = range.since && range.until ? undefined : await spanOfMatches(reading, filter);
  const ends = span && {
    since: range.since ?? { ms: span.firstMs, ns: 0 },
    until: range.until ?? { ms: span.lastMs + 1, ns: 0 },
  };
  return { axis: axisFor(range, span, maxBuckets), filter: { ...filter, range: { ...range, ...ends } } };
}
