import { MESSAGE_FORMAT, type StreamMessage } from '../stream/message.ts';
import { positionOf } from './position.ts';

/** Stream messages in one buffer, which can be moved to a worker thread without a copy. */
export interface Batch {
  bytes: Uint8Array;
  messages: { end: number; position: number; arrivedMs: number }[];
}

export function arrivalMsOf(message: StreamMessage): number {
  return Number(message.arrivedNs / 1_000_000n);
}

export function toBatch(epoch: number, messages: StreamMessage[]): Batch {
  const bytes = Buffer.allocUnsafeSlow(messages.reduce((sum, { data }) => sum + data.length, 0));
  let end = 0;
  return {
    bytes,
    messages: messages.map((message) => {
      if (message.format !== MESSAGE_FORMAT) {
        throw new Error(
          message.format ? 'it has the format of a newer Lanner' : 'it was not published by Lanner',
        );
      }
      bytes.set(message.data, end);
      end += message.data.length;
      return { end, position: positionOf(epoch, message.sequence), arrivedMs: arrivalMsOf(message) };
    }),
  };
}
