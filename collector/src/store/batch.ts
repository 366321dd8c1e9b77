import { MESSAGE_FORMAT, type StreamMessage } from '../stream/message.ts';
import { positionOf } from './position.ts';

/** Stream messages in one buffer, which can be shared with a worker thread or moved to one. */
export interface Batch {
  bytes: Uint8Array;
  messages: { end: number; position: number; arrivedMs: number; isCanonical?: boolean | undefined }[];
}

export function arrivalMsOf(message: StreamMessage): number {
  return Number(message.arrivedNs / 1_000_000n);
}

export function toBatch(epoch: number, messages: StreamMessage[]): Batch {
  const size = messages.reduce((sum, { data }) => sum + data.length, 0);
  const shared = sharedStretch(messages, size);
  const bytes = shared ?? Buffer.allocUnsafeSlow(size);
  let end = 0;
  return {
    bytes,
    messages: messages.map((message) => {
      if (message.format !== MESSAGE_FORMAT) {
        throw new Error(
          message.format ? 'it has the format of a newer Lanner' : 'it was not published by Lanner',
        );
      }
      if (!shared) bytes.set(message.data, end);
      end += message.data.length;
      return {
        end,
        position: positionOf(epoch, message.sequence),
        arrivedMs: arrivalMsOf(message),
        isCanonical: message.isCanonical,
      };
    }),
  };
}

/** The messages where they are, if that is one after another in shared memory. */
function sharedStretch(messages: StreamMessage[], size: number): Uint8Array | undefined {
  const [first, last] = [messages[0]?.data, messages.at(-1)?.data];
  if (!(first?.buffer instanceof SharedArrayBuffer) || !last) return undefined;
  const isUnbroken =
    messages.every(({ data }) => data.buffer === first.buffer) &&
    last.byteOffset + last.length === first.byteOffset + size;
  return isUnbroken ? new Uint8Array(first.buffer, first.byteOffset, size) : undefined;
}
