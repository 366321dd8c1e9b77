/** The files that an import is given. */

import { createReadStream } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { UsageError } from '../settings/usage-error.ts';

export const STANDARD_INPUT = '-';
export const CHUNK_BYTES = 256 * 1024;

export interface Source {
  path: string;
  /** Undefined for a pipe, which can be read only once. */
  file: { bytes: number; writtenMs: number; inode: string } | undefined;
  /** It was not named, but found in a folder. */
  isFound: boolean;
}

const byName = new Intl.Collator('en', { numeric: true }).compare;

export const inodeOf = ({ dev, ino }: { dev: bigint; ino: bigint }): string => `${dev}:${ino}`;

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
        inode: inodeOf(stats),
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
