import { MAX_PAGE_BYTES, MAX_SCAN_BYTES } from '../limits.ts';
import type { Filter, Range } from './match.ts';
import { compare, type Order, type SortKey } from './order.ts';
import type { RecordFormat } from './render.ts';
import { type Reading, scan } from './scan.ts';
import type { Hit } from './scan-blocks.ts';
import type { StoredBlock } from './snapshot.ts';

export interface PageRequest {
  filter: Filter;
  order: Order;
  limit: number;
  after?: SortKey | undefined;
  format?: RecordFormat;
}

export interface Page {
  /** Each record in the format asked for, by default the API's JSON. */
  records: string[];
  /** Where the next page starts, if there is one. */
  next: SortKey | undefined;
}

interface Entry {
  hit: Hit;
  block: StoredBlock;
  /** Null when its block turned out to be damaged. */
  text?: string | null;
}

/** Blocks fetched and rendered side by side. */
const RENDER_GROUP_BLOCKS = 16;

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
  { filter, order, limit, after }: PageRequest,
): Promise<Entry[]> {
  let best: Entry[] = [];
  const worst = (): Hit | undefined => best[limit - 1]?.hit;
  await scan(reading, {
    filter: { query: filter.query, range: narrow(filter.range, order, after) },
    order,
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
      best = best.sort((a, b) => compare(a.hit, b.hit, order)).slice(0, limit);
    },
  });
  return best;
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

/** Fills in each entry's text, and returns as many of the first entries as fit in a page: at least one. */
export async function renderPage(
  { snapshot, lane, reportDamage }: Reading,
  wanted: Entry[],
  format: RecordFormat = { kind: 'json' },
): Promise<Entry[]> {
  for (let entries = wanted; ; entries = withinPage(entries)) {
    const group = nextToRender(entries);
    if (group.length === 0) return entries;
    const fetched = await snapshot.fetch(
      group.map(([block]) => ({ block, stretches: [{ start: 0, length: block.dataBytes }] })),
    );
    const renderOne = async ([block, ofBlock]: [StoredBlock, Entry[]], number: number): Promise<void> => {
      const parts = fetched[number];
      const input = {
        parts,
        format,
        rows: ofBlock.map(({ hit }) => hit.row),
        maxBytes: MAX_PAGE_BYTES / group.length,
      };
      const result = await lane.run('renderBlock', input, { move: [parts.pieces[0].bytes] });
      if ('damage' in result) reportDamage(block, result.damage);
      for (const [index, entry] of ofBlock.entries()) entry.text = 'damage' in result ? null : result[index];
    };
    await Promise.all(group.map(renderOne));
  }
}

function nextToRender(entries: Entry[]): [StoredBlock, Entry[]][] {
  const byBlock = new Map<StoredBlock, Entry[]>();
  let bytes = 0;
  for (const entry of entries) {
    if (entry.text !== undefined) continue;
    if (!byBlock.has(entry.block) && byBlock.size < RENDER_GROUP_BLOCKS && bytes < MAX_SCAN_BYTES) {
      byBlock.set(entry.block, []);
      bytes += entry.block.rawBytes;
    }
    byBlock.get(entry.block)?.push(entry);
  }
  return [...byBlock];
}

function withinPage(entries: Entry[]): Entry[] {
  let bytes = 0;
  const firstOver = entries.findIndex(({ text }) => {
    bytes += text?.length ?? 0;
    return bytes > MAX_PAGE_BYTES;
  });
  return firstOver < 0 ? entries : entries.slice(0, Math.max(1, firstOver));
}
