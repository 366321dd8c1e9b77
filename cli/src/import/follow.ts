import { type FileHandle, open, stat } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { isGzip } from './gzip.ts';
import { CHUNK_BYTES, inodeOf } from './sources.ts';

const POLL_MS = 100;

/** A program goes on writing to the old file until it is told of the rotation. It gets this long after the new one's first byte. */
const HANDOVER_MS = 500;

/** This much of what was read last is compared, to notice a file that was emptied and has grown past the old end. */
const WITNESS_BYTES = 64;

/**
 * The files that have this name in turn, each from its start until it is rotated away or emptied, or until
 * `stopping` aborts and all that is there has been read. `onOpen` hears each one's inode.
 */
export async function* generationsOf(
  path: string,
  stopping: AbortSignal,
  onOpen: (inode: string) => void,
): AsyncGenerator<AsyncIterable<Buffer>> {
  for (let isOver = false; !isOver; ) {
    const handle = await open(path).catch((error) => {
      if (error.code !== 'ENOENT') throw error;
    });
    isOver = stopping.aborted;
    if (!handle) {
      await setTimeout(POLL_MS);
      continue;
    }
    try {
      const inode = inodeOf(await handle.stat({ bigint: true }));
      const ending = { isFinal: false };
      onOpen(inode);
      yield bytesOf(handle, path, inode, stopping, ending);
      isOver = ending.isFinal;
    } finally {
      await handle.close();
    }
  }
}

async function* bytesOf(
  handle: FileHandle,
  path: string,
  inode: string,
  stopping: AbortSignal,
  ending: { isFinal: boolean },
): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  let witness = Buffer.alloc(0);
  let replacedAt: number | undefined;
  let isPacked = false;
  for (let position = 0; ; ) {
    const wasStopping = stopping.aborted;
    const { bytesRead } = await handle.read(buffer, 0, CHUNK_BYTES, position - witness.length);
    if (!buffer.subarray(0, Math.min(bytesRead, witness.length)).equals(witness)) return;
    if (bytesRead > witness.length) {
      const bytes = Buffer.from(buffer.subarray(witness.length, bytesRead));
      isPacked ||= position === 0 && isGzip(bytes);
      position += bytes.length;
      witness = Buffer.from(buffer.subarray(Math.max(0, bytesRead - WITNESS_BYTES), bytesRead));
      yield bytes;
      continue;
    }
    const named = await stat(path, { bigint: true }).catch(() => undefined);
    if (named && named.size > 0 && inodeOf(named) !== inode) replacedAt ??= performance.now();
    ending.isFinal = isPacked || (wasStopping && replacedAt === undefined);
    if (isPacked || wasStopping || performance.now() - (replacedAt ?? Infinity) > HANDOVER_MS) return;
    await setTimeout(POLL_MS);
  }
}
