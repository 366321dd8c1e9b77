/** The total order of records, and the cursors that mark a place in it. Compaction disturbs neither. */

/** By event time, newest or oldest first; or the latest to arrive first, which the tail catches up by. */
export type Order = 'desc' | 'asc' | 'arrival';

export interface SortKey {
  ms: number;
  ns: number;
  position: number;
  index: number;
}

/** Negative when `a` comes first. */
export function compare(a: SortKey, b: SortKey, order: Order): number {
  const rising =
    (order !== 'arrival' && (a.ms - b.ms || a.ns - b.ns)) || a.position - b.position || a.index - b.index;
  return order === 'asc' ? rising : -rising;
}

export function formatCursor({ ms, ns, position, index }: SortKey): string {
  return [ms, ns, position, index].map((part) => part.toString(36)).join('-');
}

export function parseCursor(cursor: string): SortKey | undefined {
  if (!/^[\da-z]{1,9}-[\da-z]{1,4}-[\da-z]{1,11}-[\da-z]{1,4}$/.test(cursor)) return undefined;
  const [ms, ns, position, index] = cursor.split('-').map((part) => Number.parseInt(part, 36));
  return { ms, ns, position, index };
}
