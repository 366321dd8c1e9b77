import { decodeValue, type Value } from '../otlp/value.ts';
import { VALUE_TYPE, type ValueColumn } from './directory.ts';
import type { Head } from './head.ts';
import type { RecordList } from './record-list.ts';
import type { Shreds } from './shreds.ts';

export interface Source {
  column: number;
  /** A dotted path into the column's values. Without one, the values themselves are meant. */
  path?: string;
}

/** A field that queries can name. */
export interface BuiltInField extends Partial<Source> {
  /** Otherwise a record that lacks it falls back on an attribute of its name. */
  hidesAttribute?: true;
}

/** All that a block needs to be told about the records of a signal. */
export interface RecordCodec {
  /** Takes apart records that lie in `source` as canonical protobuf. */
  shred(source: Buffer, records: RecordList): Shreds;
  decodeHead(bytes: Buffer): Head;
  /** What queries find in a value of one of its own columns of messages. */
  decodeMessage?(key: string, bytes: Buffer): Value;
  /** By their names in queries. One without a column is the signal's own column of that name. */
  builtInFields: ReadonlyMap<string, BuiltInField>;
}

/** For a column whose values are protobuf. */
export function decoderOf({ key = '', type }: ValueColumn, codec: RecordCodec): (bytes: Buffer) => Value {
  return type === VALUE_TYPE.message ? (bytes) => codec.decodeMessage?.(key, bytes) ?? null : decodeValue;
}
