/** The files that an import is given, and their bytes. */

import { createReadStream } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { finished } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { UsageError } from '../settings/usage-error.ts';

export const STANDARD_INPUT = '-';
export const CHUNK_BYTES = 256 * 1024;

/** gzip can pack a thousand bytes into one. */
const PACKED_STEP_BYTES = 16 * 1024;

export interface Source {
  path: string;
  /** Undefined for a pipe, which can be read only once. */
  file: { bytes: number; writtenMs: number; inode: string } | undefined;
  /** It was not named, but found in a folder. */
  isFound: boolean;
}

const byName = new Intl.Collator('en', { numeric: true }).compare;

/** Folders are searched to any depth, but for hidden names. A file that is reached twice is taken once. */
export async function findSources(paths: string[]): Promise<Source[]> {
  const sources: Source[] = [];
  const seen = new Set<string>();
  const visit = async (path: string, isFound: boolean): Promise<void> => {
    const stats = await stat(path, { bigint: true }).catch((error) => {
      // A dangling link, or a file that has been rotated away since the folder was listed.
      if (isFound) return undefined;
      throw error.code === 'ENOENT' ? new UsageError(`There is no file or folder ${path}.`) : error;
    });
    const real = stats && (await realpath(path).catch(() => path));
    if (!stats || !real || seen.size === seen.add(real).size) return;
    if (stats.isDirectory()) {
      for (const name of (await readdir(path)).sort(byName))
        if (!name.startsWith('.')) await visit(join(path, name), true);
    } else if (stats.isFile()) {
      const file = {
        bytes: Number(stats.size),
        writtenMs: Number(stats.mtimeMs),
        inode: `${stats.dev}:${stats.ino}`,
      };
      sources.push({ path, isFound, file });
    } else if (!isFound) sources.push({ path, isFound, file: undefined });
  };
  for (const path of new Set(paths)) {
    if (path === STANDARD_INPUT) sources.push({ path, isFound: false, file: undefined });
    else await visit(path, false);
  }
  return sources;
}

/** `nginx/access.log.2.gz` is `access`. */
export function serviceAfter(path: string): string {
  const name = basename(path)
    .replace(/(?:[.-](?:gz|\d+))*$/i, '')
    .replace(/\.(?:log|txt|out|err|jsonl?|ndjson|csv|tsv)$/i, '');
  return path === STANDARD_INPUT ? 'stdin' : name || basename(path);
}

export function openSource({ path }: Source): AsyncIterable<Buffer> {
  return path === STANDARD_INPUT ? process.stdin : createReadStream(path, { highWaterMark: CHUNK_BYTES });
}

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
