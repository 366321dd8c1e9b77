/** Decides which keys get a column in a block, and deals each record's values out to the columns. */

import { ByteWriter } from '@lanner/protocol/protobuf';
import { Interner } from '../bytes/interner.ts';
import { SpanList, type Spans } from '../bytes/spans.ts';
import { MAX_ATTRIBUTE_COLUMNS, MAX_COLUMN_KEY_BYTES } from '../limits.ts';
import { COLUMN, FIXED_COLUMNS, VALUE_TYPES, type ValueColumn } from './directory.ts';
import { keyCodeOf, OWN_KEY_MARK, type Shreds } from './shreds.ts';
import type { Dictionary } from './span-codec.ts';

export interface Layout {
  columns: (ValueColumn & { values: SpanList })[];
  rest: { keys: SpanList; values: SpanList };
  /** Each entry is one byte a value: the number of its column. */
  layouts: Dictionary;
}

export function layOut(shreds: Shreds): Layout {
  const { values, valueEnds } = shreds;
  const [starts, ends, slots] = [values.starts.view(), values.ends.view(), shreds.slots.view()];
  const keys = shreds.keys.entries();
  const uses = new Int32Array((shreds.keys.size + 1) * VALUE_TYPES);
  for (let i = 0; i < slots.length; i++) uses[slots[i]]++;
  const chosen = chooseSlots(keys, uses);
  const columnOfSlot = new Uint8Array(uses.length).fill(COLUMN.rest);
  const columns = chosen.map((slot, i): Layout['columns'][number] => {
    columnOfSlot[slot] = FIXED_COLUMNS + i;
    const code = keyCodeOf(slot);
    const isOwn = code >= 0 && isOwnKey(keys, code);
    const key =
      code < 0 ? undefined : keys.bytes.toString('utf8', keys.starts[code] + Number(isOwn), keys.ends[code]);
    return { key, isOwn, type: slot % VALUE_TYPES, values: new SpanList(uses[slot]) };
  });
  const rest: Layout['rest'] = { keys: new SpanList(0), values: new SpanList(0) };

  const layouts = new Interner();
  const codes = new Int32Array(valueEnds.length);
  const layout = new ByteWriter();
  for (let row = 0, value = 0; row < valueEnds.length; row++) {
    layout.length = 0;
    for (; value < valueEnds[row]; value++) {
      const slot = slots[value];
      const column = columnOfSlot[slot];
      const places = column === COLUMN.rest ? rest.values : columns[column - FIXED_COLUMNS].values;
      places.add(starts[value], ends[value]);
      if (column === COLUMN.rest) rest.keys.add(keys.starts[keyCodeOf(slot)], keys.ends[keyCodeOf(slot)]);
      layout.byte(column);
    }
    codes[row] = layouts.intern(layout.bytes, 0, layout.length);
  }
  return { columns, rest, layouts: { entries: layouts.entries(), codes } };
}

function isOwnKey({ bytes, starts, ends }: Spans, code: number): boolean {
  return ends[code] > starts[code] && bytes[starts[code]] === OWN_KEY_MARK;
}

/** The slots of the body and of the signal's own fields, then the most used of the attributes'. */
function chooseSlots(keys: Spans, uses: Int32Array): number[] {
  const { starts, ends } = keys;
  const certain: number[] = [];
  const attributes: number[] = [];
  uses.forEach((count, slot) => {
    const key = keyCodeOf(slot);
    if (count === 0) return;
    if (key < 0 || isOwnKey(keys, key)) certain.push(slot);
    else if (ends[key] - starts[key] <= MAX_COLUMN_KEY_BYTES) attributes.push(slot);
  });
  return [...certain, ...attributes.sort((a, b) => uses[b] - uses[a]).slice(0, MAX_ATTRIBUTE_COLUMNS)];
}
