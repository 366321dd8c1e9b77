import type { Signal } from '@lanner/protocol/otlp';
import type { ByteReader, ByteWriter } from '@lanner/protocol/protobuf';
import type { Block } from '../block/block.ts';
import type { RecordCodec } from '../block/codec.ts';
import type { CheckpointWrite } from '../checkpoints/event.ts';

type ReadCheckpoint = (record: Buffer, service: string, arrivedMs: number) => CheckpointWrite | undefined;

/** What the writer, compactor, retention, scanner, tail and export are told about a signal. Each is in `signals/`. */
export interface SignalDescription extends RecordCodec {
  name: Signal;
  /** The Postgres schema of its blocks, partitions, epochs, keys and counts. It goes into SQL as it is. */
  schema: string;
  /** The level of the record at the reader, if that is quick to tell. The reader stays where it is. */
  peekRank(reader: ByteReader, end: number): number | undefined;
  /** For a message that may hold writes to checkpoints, which go into no block. */
  checkpointReaderFor?(message: Buffer): ReadCheckpoint | undefined;
  /** The reverse of `shred`. */
  restorer(block: Block): (row: number, out: ByteWriter) => void;
  /** A record as the API shows it, and as a whole OTLP/JSON request. */
  renderers: Record<'json' | 'otlp', (block: Block) => (row: number) => string>;
}
