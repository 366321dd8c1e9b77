/** What travels in the stream. docs/internals/architecture.md describes the format. */

export const FORMAT_HEADER = 'Lanner-Format';
export const KEY_HEADER = 'Nats-Msg-Id';
/** The same key where NATS is not to act on it. Only the writer then knows a repeat by it. */
export const WRITER_KEY_HEADER = 'Lanner-Key';
export const RECORDS_HEADER = 'Lanner-Records';
/** On spans that the receiver has found canonical, so that the writer need not check them again. */
export const CANONICAL_HEADER = 'Lanner-Canonical';

/** Also the HTTP header, and the gRPC metadata, in which one Lanner tells the next. */
export const VIA_HEADER = 'lanner-via';

/** The data is one OTLP request of the stream's signal as protobuf, in the receiver's canonical form. */
export const MESSAGE_FORMAT = '1';

export interface OutgoingMessage {
  data: Uint8Array;
  /** Messages with the same key are stored once. */
  key: string | undefined;
  records: number;
  /** The ids of the Lanners that have forwarded it so far, separated by commas. */
  via: string;
  isCanonical?: boolean | undefined;
}

export interface StreamMessage extends OutgoingMessage {
  format: string | undefined;
  sequence: number;
  /** The length of `data`, also for a reader that has left the data out. */
  size: number;
  arrivedNs: bigint;
}
