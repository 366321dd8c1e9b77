import type { Block } from '../block/block.ts';
import type { Value } from '../otlp/value.ts';
import { eachValue, viewOf } from './column-view.ts';
import { fieldSources } from './sources.ts';

/** Each record's values of a field, or undefined where it has none. Records with equal values may share an array. */
export function valuesByRow(block: Block, name: string): (Value[] | undefined)[] {
  const byRow = new Array<Value[] | undefined>(block.count);
  for (const tier of fieldSources(block.directory, name)) {
    const settled = byRow.slice();
    for (const source of tier) {
      const view = viewOf(block, source);
      const byEntry = new Array<Value[] | undefined>(view.entryCount);
      eachValue(view, (row, entry) => {
        if (settled[row]) return;
        byEntry[entry] ??= view.valuesOf(entry);
        if (byEntry[entry].length > 0) byRow[row] = byRow[row]?.concat(byEntry[entry]) ?? byEntry[entry];
      });
    }
  }
  return byRow;
}

/** One value that stands for them all: null for none, and a list for several. */
export function asOneValue(values: Value[] = [null]): Value {
  return values.length === 1 ? values[0] : values;
}
