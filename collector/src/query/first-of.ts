import type { Block } from '../block/block.ts';
import { compare, type Order, type SortKey } from './order.ts';

export interface FirstGoal {
  kind: 'first';
  order: Order;
  limit: number;
  /** Only records between these two can be among the first. */
  after?: SortKey | undefined;
  before?: SortKey | undefined;
}

export interface Hit extends SortKey {
  row: number;
}

/** Those of a block's rows that come first in an order. */
export function firstOf(block: Block, rows: number[], { order, limit, after, before }: FirstGoal): Hit[] {
  const { ms, ns } = block.times();
  const { positions, indexes } = block.ids();
  const first = (hits: Hit[]): Hit[] => hits.sort((a, b) => compare(a, b, order)).slice(0, limit);
  let hits: Hit[] = [];
  let bound = before;
  // Records mostly lie in order of time. From the right end, all but the first few fail the cheap test.
  for (let i = 0; i < rows.length; i++) {
    const row = rows[order === 'asc' ? i : rows.length - 1 - i];
    if (bound && (order === 'desc' ? ms[row] < bound.ms : order === 'asc' && ms[row] > bound.ms)) continue;
    const hit = { ms: ms[row], ns: ns[row], position: positions[row], index: indexes[row], row };
    if ((after && compare(hit, after, order) <= 0) || (bound && compare(hit, bound, order) >= 0)) continue;
    if (hits.push(hit) <= 2 * limit) continue;
    hits = first(hits);
    bound = hits.at(-1);
  }
  return first(hits);
}
