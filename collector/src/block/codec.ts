import type { Head } from './head.ts';
import type { RecordList } from './record-list.ts';
import type { Shreds } from './shreds.ts';

export interface Source {
  column: number;
  /** A dotted path into the column's values. Without one, the values themselves are meant. */
  path?: string;
}

/** All that a block needs to be told about the records of a signal. */
export interface RecordCodec {
  /** Takes apart records that lie in `source` as canonical protobuf. */
  shred(source: Buffer, records: RecordList): Shreds;
  decodeHead(bytes: Buffer): Head;
  /** By their names in queries. A record that lacks one falls back on an attribute of that name. */
  builtInFields: ReadonlyMap<string, Source>;
}
