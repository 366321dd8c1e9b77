import type { JsonValue } from '@lanner/protocol/api-types';
import { OPEN_LIST_ITEMS } from '../../limits.ts';

export type Entry = [key: string, value: JsonValue];

export interface TreeRow {
  /** Its place in the tree. Paths would not do: the key `a.b` and `b` in the map `a` share one. */
  id: string;
  depth: number;
  /** The key, or for an item of a list its index. */
  label: string;
  /** The dotted name. An item has that of its list, as in a query. */
  path: string;
  isItem: boolean;
  value: JsonValue;
  /** How many values it holds. A row with none is a leaf. */
  size: number;
  isOpen: boolean;
}

export function entriesOf(value: JsonValue): Entry[] {
  return typeof value === 'object' && value !== null ? Object.entries(value) : [];
}

function* itemsOf(list: JsonValue[]): Generator<Entry> {
  for (const [index, item] of list.entries()) yield [`${index}`, item];
}

/**
 * The rows in view, from the top. Lazy, because only the first few of a huge value are shown. Maps and short
 * lists are open, unless their id is in `toggled`, which also opens a long list.
 */
export function* rowsOf(
  entries: Iterable<Entry>,
  toggled: ReadonlySet<string>,
  parent?: TreeRow,
): Generator<TreeRow> {
  const isItem = Array.isArray(parent?.value);
  const prefix = parent ? `${parent.path}.` : '';
  let index = 0;
  for (const [label, value] of entries) {
    const id = `${parent?.id ?? ''}/${index++}`;
    const size = Array.isArray(value) ? value.length : entriesOf(value).length;
    const startsOpen = !Array.isArray(value) || size <= OPEN_LIST_ITEMS;
    const row: TreeRow = {
      id,
      depth: parent ? parent.depth + 1 : 0,
      label,
      path: parent && isItem ? parent.path : prefix + label,
      isItem,
      value,
      size,
      isOpen: size > 0 && startsOpen !== toggled.has(id),
    };
    yield row;
    if (row.isOpen) yield* rowsOf(Array.isArray(value) ? itemsOf(value) : entriesOf(value), toggled, row);
  }
}
