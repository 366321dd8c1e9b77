import type { Signal } from '@lanner/protocol/otlp';
import type { ByteReader, ByteWriter } from '@lanner/protocol/protobuf';
import type { Block } from '../block/block.ts';
import type { RecordCodec } from '../block/codec.ts';
import type { CheckpointWrite } from '../checkpoints/event.ts';

export const STORED_SIGNALS = ['logs', 'traces'] as const satisfies Signal[];
export type StoredSignal = (typeof STORED_SIGNALS)[number];

export function byStoredSignal<T>(make: (signal: StoredSignal) => T): Record<StoredSignal, T> {
  return { logs: make('logs'), traces: make('traces') };
}

type ReadCheckpoint = (record: Buffer, service: string, arrivedMs: number) => CheckpointWrite | undefined;

/** Boils a block's matching rows down to something small that can be merged. It runs on a worker thread. */
export interface Reducer<Input = never, Output = unknown> {
  name: string;
  /** All that it reads: fields as queries name them, and fixed columns. */
  fields: string[];
  columns: number[];
  reduce(block: Block, rows: number[], input: Input): Output;
}

/** What the writer, compactor, retention, scanner, tail and export are told about a signal. Each is in `signals/`. */
export interface SignalDescription extends RecordCodec {
  name: StoredSignal;
  /** What the API calls a list of its records: in routes, in the tail's events and in the names of exports. */
  listName: string;
  /** What stands before the names of its tables, such as `blocks` and `epochs`. It goes into SQL as it is. */
  prefix: string;
  defaultMaxBytes: number;
  /** The field that a regular expression or a template is applied to. */
  textField: string;
  /** The level of the record at the reader, if that is quick to tell. The reader stays where it is. */
  peekRank(reader: ByteReader, end: number): number | undefined;
  /** For a message that may hold writes to checkpoints, which go into no block. */
  checkpointReaderFor?(message: Buffer): ReadCheckpoint | undefined;
  /** The reverse of `shred`. */
  restorer(block: Block): (row: number, out: ByteWriter) => void;
  /** A record as the API shows it. */
  jsonRenderer(block: Block): (row: number) => string;
  /** The OTLP/JSON member that gives a record without any time that of its arrival, in an export. */
  arrivalMember?: string;
  csvColumns: string[];
  reducers: Reducer[];
}
