import { finished } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { CHUNK_BYTES } from './sources.ts';

/** gzip can pack a thousand bytes into one. */
const PACKED_STEP_BYTES = 16 * 1024;

export const isGzip = (head: Buffer): boolean => head[0] === 0x1f && head[1] === 0x8b;

/** Inflates gzip, which is told by its first bytes and not by a name. `onRead` hears of the bytes as they are stored. */
export async function* unpacked(
  stored: AsyncIterable<Buffer>,
  onRead: (bytes: number) => void,
): AsyncGenerator<Buffer> {
  const chunks = stored[Symbol.asyncIterator]();
  const first = await chunks.next();
  async function* all(): AsyncGenerator<Buffer> {
    try {
      for (let next = first; !next.done; next = await chunks.next()) {
        onRead(next.value.length);
        yield next.value;
      }
    } finally {
      await chunks.return?.();
    }
  }
  if (first.done || !isGzip(first.value)) return yield* all();
  // One chunk at a time, because a stream that fails throws away what it has inflated and not yet given out.
  const inflater = createGunzip({ chunkSize: CHUNK_BYTES });
  const inflated: Buffer[] = [];
  inflater.on('data', (chunk: Buffer) => inflated.push(chunk));
  const ended = finished(inflater).catch((error: Error) => error);
  for await (const chunk of all()) {
    for (let start = 0; start < chunk.length && !inflater.destroyed; start += PACKED_STEP_BYTES) {
      await new Promise<void>((resolve) => {
        const done = (): void => resolve(void inflater.off('close', done));
        inflater.on('close', done).write(chunk.subarray(start, start + PACKED_STEP_BYTES), done);
      });
      yield* inflated.splice(0);
    }
  }
  if (!inflater.destroyed) inflater.end();
  const failure = await ended;
  yield* inflated.splice(0);
  if (failure)
    throw new Error(
      `its gzip is damaged or cut short (${failure.message}). What came before that is imported`,
    );
}
