/** One field of a block, whichever columns hold it, as a code for each record. */

import type { Block } from '../block/block.ts';
import { MAX_BLOCK_RECORDS } from '../limits.ts';
import { jsonOf, textOf, type Value } from '../otlp/value.ts';
import { type ColumnView, viewOf } from './column-view.ts';
import { asOneValue, valuesByRow } from './field-values.ts';
import { fieldSources } from './sources.ts';

export interface FieldColumn {
  /** 0 for a record without the field. Equal values may have different codes. */
  codes: Int32Array;
  size: number;
  /** Null for the code 0, and a list for a record with several values. */
  valueAt(code: number): Value;
  /** The quick way to stored numbers: code `c` is at `c - firstNumber`. Other codes lie outside of it, or are NaN. */
  numbers?: Float64Array | undefined;
  firstNumber?: number | undefined;
}

const COUNTING = Int32Array.from({ length: MAX_BLOCK_RECORDS }, (_, row) => row + 1);

export function fieldColumn(block: Block, name: string): FieldColumn {
  const tiers = fieldSources(block.directory, name);
  const { numbers: own } = tiers[0]?.length === 1 ? viewOf(block, tiers[0][0]) : {};
  // The usual measurement, of which every record has one.
  if (own?.length === block.count) {
    const valueAt = (code: number): Value => own[code - 1] ?? null;
    return {
      codes: COUNTING.subarray(0, block.count),
      size: block.count + 1,
      valueAt,
      numbers: own,
      firstNumber: 1,
    };
  }
  const codes = new Int32Array(block.count);
  const parts: { view: ColumnView; first: number }[] = [];
  let [size, missing] = [1, block.count];
  for (const tier of tiers) {
    const firstOfTier = size;
    for (const source of missing > 0 ? tier : []) {
      const view = viewOf(block, source);
      const added = addCodes(codes, view, size, firstOfTier);
      if (added === undefined)
        return listedColumn(valuesByRow(block, name).map((values) => asOneValue(values)));
      if (added === 0) continue;
      parts.push({ view, first: size });
      size += view.entryCount;
      missing -= added;
    }
  }
  const numeric = parts.filter(({ view }) => view.numbers);
  let [numbers, firstNumber] = [numeric.at(0)?.view.numbers, numeric.at(0)?.first];
  if (numeric.length > 1) {
    [numbers, firstNumber] = [new Float64Array(size).fill(Number.NaN), 0];
    for (const { view, first } of numeric) numbers.set(view.numbers ?? [], first);
  }
  const valueAt = (code: number): Value => {
    const part = parts.findLast(({ first }) => first <= code);
    return part ? asOneValue(part.view.valuesOf(code - part.first)) : null;
  };
  return { codes, size, valueAt, numbers, firstNumber };
}

/** Gives the number of records that got a code, or undefined if one has a second value in this tier. */
function addCodes(
  codes: Int32Array,
  view: ColumnView,
  first: number,
  firstOfTier: number,
): number | undefined {
  const { rows, codes: entries, entryCount } = view;
  // By entry: 0 while it is not known, 1 if it lacks the field, and 2 if it has it.
  const presence = view.texts || view.numbers ? undefined : new Uint8Array(entryCount);
  const count = entries?.length ?? entryCount;
  let added = 0;
  for (let i = 0; i < count; i++) {
    const row = rows ? rows[i] : i;
    const entry = entries ? entries[i] : i;
    const before = codes[row];
    if (before > 0 && before < firstOfTier) continue;
    if (presence) {
      presence[entry] ||= view.valuesOf(entry).length > 0 ? 2 : 1;
      if (presence[entry] === 1) continue;
    }
    if (before > 0) return undefined;
    codes[row] = first + entry;
    added++;
  }
  return added;
}

/** From each record's value. */
export function listedColumn(byRow: (Value | undefined)[]): FieldColumn {
  const codeOf = new Map<Value, number>([[null, 0]]);
  const codes = Int32Array.from(byRow, (value = null) => {
    if (!codeOf.has(value)) codeOf.set(value, codeOf.size);
    return codeOf.get(value) ?? 0;
  });
  const values = [...codeOf.keys()];
  return { codes, size: values.length, valueAt: (code) => values[code] };
}

/** Works a result out once for each code that is asked about. */
export function oncePerCode<T>(
  { size, valueAt }: FieldColumn,
  make: (value: Value) => T,
): (code: number) => T {
  let known: T[] | undefined;
  return (code) => {
    known ??= new Array<T>(size);
    known[code] ??= make(valueAt(code));
    return known[code];
  };
}

export function matchColumn(column: FieldColumn, test: (value: Value) => boolean): Uint8Array {
  const passes = oncePerCode(column, test);
  return Uint8Array.from(column.codes, (code) => Number(passes(code)));
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code begins with one
const COLOUR_CODES = /\x1b\[[\d;:]*[mK]/g;

/** A message as a person sees it: without colours, and as JSON if it is not text. */
export function messageIn(value: Value): string {
  if (typeof value === 'string') return value.includes('\x1b') ? value.replace(COLOUR_CODES, '') : value;
  if (value === null) return '';
  return Array.isArray(value) || value instanceof Map ? jsonOf(value) : textOf(value);
}
