/** Every kind of column in one shape, so that matching and grouping are each written once. */

import { LEVELS } from '@lanner/protocol/otlp';
import { type Block, type Coded, valueAt } from '../block/block.ts';
import { decoderOf, type Source } from '../block/codec.ts';
import { COLUMN, FIXED_COLUMNS, VALUE_TYPE } from '../block/directory.ts';
import { type Spans, spanAt, textAt } from '../bytes/spans.ts';
import { decodeResource, decodeScope } from '../otlp/origin.ts';
import { decodeValue, type Value } from '../otlp/value.ts';
import type { Texts } from './search-texts.ts';
import { LEVEL, leadsInto, SERVICE, valuesAt } from './sources.ts';

/** A question is asked once of each entry, and the answer is then spread over the records. */
export interface ColumnView {
  entryCount: number;
  /** The entry of each value. Without codes, value `i` is entry `i`. */
  codes?: ArrayLike<number> | undefined;
  /** The record of each value. Without rows, value `i` is record `i`'s. */
  rows?: ArrayLike<number> | undefined;
  /** What the source finds in an entry. Nothing means that the record lacks the field. */
  valuesOf(entry: number): Value[];
  /** Quicker ways in, where every entry is one text or one number. */
  texts?: Texts;
  numbers?: Float64Array;
}

export function viewOf(block: Block, { column, path }: Source): ColumnView {
  switch (column) {
    case SERVICE:
      return { entryCount: 1, codes: new Uint8Array(block.count), valuesOf: () => [block.service] };
    case LEVEL:
      return { entryCount: LEVELS.length, codes: block.ranks(), valuesOf: (rank) => [LEVELS[rank]] };
    case COLUMN.resource:
      return codedView(block.origins(column), path, decodeResource);
    case COLUMN.scope:
      return codedView(block.origins(column), path, (bytes) => withoutEmpty({ ...decodeScope(bytes) }));
    case COLUMN.head:
      return codedView(block.heads(), path, ({ texts }) => withoutEmpty(texts));
    case COLUMN.otherTimes:
      return numberView(block.durations(), undefined);
    case COLUMN.traceId:
    case COLUMN.spanId:
      return idView(block, column);
    case COLUMN.rest:
      return restView(block, path);
    default:
      return valueView(block, column, path);
  }
}

/** Calls `visit` with the record and the entry of every value. */
export function eachValue(
  { entryCount, codes, rows }: ColumnView,
  visit: (row: number, entry: number) => void,
): void {
  const count = codes?.length ?? entryCount;
  for (let i = 0; i < count; i++) visit(rows ? rows[i] : i, codes ? codes[i] : i);
}

function follow(value: Value, path: string | undefined): Value[] {
  return path === undefined ? [value] : valuesAt(value, path);
}

/** In protobuf, an empty text is a field that was not sent. */
function withoutEmpty(fields: Record<string, Value>): Value {
  return new Map(Object.entries(fields).filter(([, value]) => value !== ''));
}

function codedView<T>(
  { entries, codes }: Coded<T>,
  path: string | undefined,
  decode: (entry: T) => Value,
): ColumnView {
  return { entryCount: entries.length, codes, valuesOf: (entry) => follow(decode(entries[entry]), path) };
}

function numberView(numbers: Float64Array, rows: ColumnView['rows']): ColumnView {
  return { entryCount: numbers.length, rows, numbers, valuesOf: (entry) => [numbers[entry]] };
}

function idView(block: Block, column: number): ColumnView {
  const dictionary = block.dictionary(column);
  return {
    entryCount: dictionary.size,
    codes: dictionary.codes,
    rows: block.rowsOf(column),
    valuesOf: (entry) => [spanAt(dictionary.entries, entry).toString('hex')],
    texts: { dictionary, asHex: true },
  };
}

function valueView(block: Block, column: number, path: string | undefined): ColumnView {
  const rows = block.rowsOf(column);
  const described = block.directory.valueColumns[column - FIXED_COLUMNS];
  const { key, type } = described;
  if (type === VALUE_TYPE.integer || type === VALUE_TYPE.double)
    return numberView(block.numbers(column), rows);
  if (type === VALUE_TYPE.id) return idView(block, column);
  const dictionary = block.dictionary(column);
  const shape = { entryCount: dictionary.size, codes: dictionary.codes, rows };
  if (type === VALUE_TYPE.text && path !== undefined) {
    const isOnPath = (name: string): boolean => name === path || leadsInto(name, path);
    return {
      ...shape,
      valuesOf: (entry) => valuesAt(block.bodyFields(entry)?.values(isOnPath) ?? null, path),
    };
  }
  if (type === VALUE_TYPE.text) {
    return {
      ...shape,
      valuesOf: (entry) => [textAt(dictionary.entries, entry)],
      texts: { dictionary, asHex: false },
    };
  }
  const decode = decoderOf(described, block.codec);
  const valuesOf = (entry: number): Value[] => {
    const value = decode(spanAt(dictionary.entries, entry));
    // An empty body reads the same as none.
    return key === undefined && value === null ? [] : follow(value, path);
  };
  return { ...shape, valuesOf };
}

function restView(block: Block, path: string | undefined): ColumnView {
  const { keys, values } = block.rest();
  const rows = block.rowsOf(COLUMN.rest);
  if (path === undefined) {
    const { entries, codes } = values;
    return {
      entryCount: entries.starts.length,
      codes,
      rows,
      valuesOf: (entry) => [decodeValue(spanAt(entries, entry))],
    };
  }
  const names = keysOnPath(keys.entries, path);
  const keyAt = (index: number) => names.get(keys.codes ? keys.codes[index] : index);
  const found: { index: number; key: string }[] = [];
  for (let index = 0; names.size > 0 && index < rows.length; index++) {
    const key = keyAt(index);
    if (key !== undefined) found.push({ index, key });
  }
  const valuesOf = (entry: number): Value[] => {
    const { index, key } = found[entry];
    return valuesAt(new Map([[key, decodeValue(valueAt(values, index))]]), path);
  };
  return { entryCount: found.length, rows: found.map(({ index }) => rows[index]), valuesOf };
}

/** The keys that are the path or lead into it, by their number. There may be thousands, so few become text. */
function keysOnPath(keys: Spans, path: string): Map<number, string> {
  const wanted = Buffer.from(path);
  const names = new Map<number, string>();
  for (let entry = 0; entry < keys.starts.length; entry++) {
    const start = keys.starts[entry];
    const length = keys.ends[entry] - start;
    let same = 0;
    while (same < length && keys.bytes[start + same] === wanted[same]) same++;
    const key = same === length ? textAt(keys, entry) : undefined;
    if (key !== undefined && (key === path || leadsInto(key, path))) names.set(entry, key);
  }
  return names;
}
