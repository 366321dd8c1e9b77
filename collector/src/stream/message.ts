/** What travels in the stream. docs/architecture.md describes the format. */

export const FORMAT_HEADER = 'Lanner-Format';
export const KEY_HEADER = 'Nats-Msg-Id';

/** The data is one OTLP logs request as protobuf, in the receiver's canonical form. */
export const MESSAGE_FORMAT = '1';

export interface OutgoingMessage {
  data: Uint8Array;
  /** Messages with the same key are stored once. */
  key: string | undefined;
}

export interface StreamMessage extends OutgoingMessage {
  format: string | undefined;
  sequence: number;
  arrivedNs: bigint;
}
