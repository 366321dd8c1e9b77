/**
 * One service's checkpoints on disk: a folder for each name, and in it a file for each write, named by its
 * version. A file never changes once it has its name, and the highest wins, so processes need no lock.
 */

import { createHash } from 'node:crypto';
import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import type { Entry } from '../../checkpoints/entry.ts';
import type { Home } from '../../checkpoints/home.ts';
import { errorCode } from './error-code.ts';

const FILE_FORMAT = 1;
const UNSENT = '.unsent.json';
const WRITE = /^(\d+)(?:\.unsent)?\.json$/;

/** A draft is a write in progress, until it is this much older than a finished one. Then its writer has died. */
const ABANDONED_DRAFT_NS = 60_000_000_000n;

/** Readable, yet safe on any file system, and distinct also where case is ignored. */
function folderNameOf(text: string): string {
  const hash = createHash('sha256').update(text).digest('hex').slice(0, 16);
  return `${text.replace(/[^\w-]+/g, '_').slice(0, 40)}-${hash}`;
}

export function serviceFolder(checkpointPath: string, service: string): string {
  return join(checkpointPath, folderNameOf(service));
}

export function fileHome(folder: string): Home {
  const folderOf = (name: string): string => join(folder, folderNameOf(name));
  return {
    read: (name) => readNewest(folderOf(name))?.entry,
    versionOf: (name) => writesIn(folderOf(name))[0]?.version ?? 0n,
    write: (entry) => write(folderOf(entry.name), entry),
    list: () => namesIn(folder).flatMap((name) => readIfSound(join(folder, name))?.entry ?? []),
  };
}

/** The newest writes that no collector is known to have. */
export function unsentIn(folder: string): { entry: Entry; file: string }[] {
  const waiting = namesIn(folder).filter((name) => writesIn(join(folder, name))[0]?.file.endsWith(UNSENT));
  return waiting.flatMap((name) => readIfSound(join(folder, name)) ?? []);
}

export function markSent(file: string): void {
  try {
    renameSync(file, file.replace(/\.unsent\.json$/, '.json'));
  } catch {
    // A newer write has replaced it. If not, it is only sent once more, which changes nothing.
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) return [];
    throw error;
  }
}

/** Newest first. */
function writesIn(folder: string): { version: bigint; file: string }[] {
  return namesIn(folder)
    .flatMap((name) =>
      WRITE.test(name) ? { version: BigInt(name.split('.')[0]), file: join(folder, name) } : [],
    )
    .sort((a, b) => Number(b.version - a.version));
}

function readNewest(folder: string): { entry: Entry; file: string } | undefined {
  // A listing can miss a file that is being renamed, and a listed file can be replaced before it is read.
  let missing: string | undefined;
  for (let emptyListings = 0; emptyListings < 3; ) {
    const [newest] = writesIn(folder);
    try {
      if (newest) return { entry: parse(newest.file), file: newest.file };
      emptyListings++;
    } catch (error) {
      // A file that is still listed was not replaced. It may be a link to nothing.
      if (errorCode(error) !== 'ENOENT' || newest.file === missing) throw error;
      missing = newest.file;
    }
  }
  return undefined;
}

/** One damaged file must not hide the others from a listing. Loading it says what is wrong. */
function readIfSound(folder: string): ReturnType<typeof readNewest> {
  try {
    return readNewest(folder);
  } catch {
    return undefined;
  }
}

function parse(file: string): Entry {
  const text = readFileSync(file, 'utf8');
  try {
    const { format, ...entry } = JSON.parse(text.replace(/^\uFEFF/, '')) as Entry & { format: unknown };
    if (format === FILE_FORMAT && typeof entry.name === 'string' && /^\d+$/.test(entry.version)) return entry;
  } catch {
    // Reported below.
  }
  throw new Error(`${file} is damaged, or was written by a newer Lanner`);
}

function write(folder: string, entry: Entry): string {
  const created = mkdirSync(folder, { recursive: true });
  const file = join(folder, entry.version + UNSENT);
  const draft = join(folder, `${entry.version}.draft`);
  try {
    writeFileSync(draft, JSON.stringify({ format: FILE_FORMAT, ...entry }), { flush: true });
    renameSync(draft, file);
  } finally {
    rmSync(draft, { force: true });
  }
  // The new name must be on disk before the old one goes, and so must any folder that was made for it.
  syncFolder(folder);
  for (let made = folder; created && made.length >= created.length; made = dirname(made))
    syncFolder(dirname(made));

  for (const name of namesIn(folder)) {
    const age = BigInt(entry.version) - BigInt(/^\d+(?=\.)/.exec(name)?.[0] ?? entry.version);
    if (age > (WRITE.test(name) ? 0n : ABANDONED_DRAFT_NS)) rmSync(join(folder, name), { force: true });
  }
  return file;
}

function syncFolder(folder: string): void {
  // Windows cannot open a folder, and journals renames anyway.
  if (process.platform === 'win32') return;
  const descriptor = openSync(folder, 'r');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
