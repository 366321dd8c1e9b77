import { decodeValue, type Value } from '../otlp/value.ts';
import { type Block, valueAt } from './block.ts';
import type { BodyFields } from './body-fields.ts';
import { COLUMN, FIXED_COLUMNS, VALUE_TYPE, type ValueColumn } from './directory.ts';

/** Finds one record's values in the columns, which hold only the values that exist. */
export class RowCursor {
  readonly #block: Block;
  readonly #next = new Map<number, number>();
  #row = -1;

  constructor(block: Block) {
    this.#block = block;
  }

  /** Moves to a record, and returns the columns of its body and attributes in order. */
  moveTo(row: number): Buffer {
    this.#row = row;
    this.#next.clear();
    const { entries, codes } = this.#block.layouts();
    return entries[codes[row]];
  }

  /** The index in `column` of this record's value. The rest and a signal's own may hold several, which come in turn. */
  indexIn(column: number): number {
    const index = this.#next.get(column) ?? this.#firstIndex(this.#block.rowsOf(column));
    if (column === COLUMN.rest || this.ownColumn(column)) this.#next.set(column, index + 1);
    return index;
  }

  /** The column's description, if it is one of the signal's own. */
  ownColumn(column: number): ValueColumn | undefined {
    const described =
      column < FIXED_COLUMNS ? undefined : this.#block.directory.valueColumns[column - FIXED_COLUMNS];
    return described?.isOwn ? described : undefined;
  }

  bytesIn(column: number): Buffer {
    return valueAt(this.#block.dictionary(column), this.indexIn(column));
  }

  numberIn(column: number): number {
    return this.#block.numbers(column)[this.indexIn(column)];
  }

  nextOfRest(): { key: Buffer; value: Buffer } {
    const index = this.indexIn(COLUMN.rest);
    const { keys, values } = this.#block.rest();
    return { key: valueAt(keys, index), value: valueAt(values, index) };
  }

  /** Moves to a record and decodes its body, whose key is undefined, and its attributes. */
  *valuesOf(row: number, skip?: (column: ValueColumn) => boolean): Generator<[string | undefined, Value]> {
    for (const column of this.moveTo(row)) {
      if (column === COLUMN.rest) {
        const { key, value } = this.nextOfRest();
        yield [key.toString(), decodeValue(value)];
        continue;
      }
      const described = this.#block.directory.valueColumns[column - FIXED_COLUMNS];
      if (!described.isOwn && !skip?.(described))
        yield [described.key, this.#valueIn(column, described.type)];
    }
  }

  /** Moves to a record, and parses its body if that is JSON or logfmt text. */
  bodyFieldsOf(row: number): BodyFields | undefined {
    const column = this.#block.directory.structuredBodies;
    if (column === undefined || !this.moveTo(row).includes(column)) return undefined;
    const { codes } = this.#block.dictionary(column);
    const index = this.indexIn(column);
    return this.#block.bodyFields(codes ? codes[index] : index);
  }

  #valueIn(column: number, type: number): Value {
    if (type === VALUE_TYPE.text) return this.bytesIn(column).toString();
    return type === VALUE_TYPE.encoded ? decodeValue(this.bytesIn(column)) : this.numberIn(column);
  }

  #firstIndex(rows: Uint32Array): number {
    const row = this.#row;
    // Most columns have a value for every record.
    if (row < rows.length && rows[row] === row && (row === 0 || rows[row - 1] < row)) return row;
    let low = 0;
    let high = rows.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
