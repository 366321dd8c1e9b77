/** Finds a NATS server to run: the user's own, or one that is fetched once for each user. */

import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises';
import { delimiter, isAbsolute, join } from 'node:path';
import { promisify } from 'node:util';
import { isSoundNatsServer, type Log, messageOf, SetupError } from '@lanner/collector';
import { system } from '../system/current.ts';
import { cacheFolders } from './cache-folders.ts';
import { type NatsBuild, natsBuildFor } from './nats-builds.ts';

const EXECUTABLE = `nats-server${system.executableSuffix}`;

const VERSION_TIMEOUT_MS = 10_000;

/** Gives an absolute path, because the server runs without the user's `PATH`. */
export async function findNatsServer(
  dataFolder: string,
  log: Log,
  signal: AbortSignal,
  mirror?: string,
): Promise<string> {
  const own = await findOnPath();
  if (own) return own;
  try {
    return await install(
      natsBuildFor(`${process.platform}-${process.arch}`, mirror),
      cacheFolders(dataFolder),
      log,
      signal,
    );
  } catch (error) {
    signal.throwIfAborted();
    throw new SetupError(
      `Cannot fetch NATS: ${messageOf(error)}\nPut nats-server 2.10.5 or later on your PATH ("brew install nats-server", or ` +
        'see https://docs.nats.io/running-a-nats-service/introduction/installation), name a mirror of its releases ' +
        'with --nats-mirror, or use a running one with --nats-url.',
    );
  }
}

async function findOnPath(): Promise<string | undefined> {
  // A relative entry would run whatever the working folder holds.
  const folders = (process.env.PATH ?? '').replaceAll('"', '').split(delimiter).filter(isAbsolute);
  for (const path of folders.map((folder) => join(folder, EXECUTABLE)).filter(existsSync)) {
    const options = { timeout: VERSION_TIMEOUT_MS, windowsHide: true };
    const { stdout } = await promisify(execFile)(path, ['--version'], options).catch(() => ({ stdout: '' }));
    if (isSoundNatsServer(/v(\d+\.\d+\S*)/.exec(stdout)?.[1] ?? '')) return path;
  }
  return undefined;
}

/** Keeps the build's program in the first of the caches that can be written, unless one has it already. */
export async function install(
  build: NatsBuild,
  caches: string[],
  log: Log,
  signal: AbortSignal,
): Promise<string> {
  const homes = caches.map((cache) => join(cache, build.name));
  const cached = homes.map((home) => join(home, EXECUTABLE)).find(existsSync);
  if (cached) return cached;
  const home = await firstWritable(homes);
  const scratch = await mkdtemp(join(home, 'fetch-'));
  try {
    const { fetchProgram } = await import('./nats-download.ts');
    const program = await fetchProgram(build, scratch, log, signal);
    await writeFile(join(scratch, EXECUTABLE), program, { mode: 0o755, flush: true });
    await rename(join(scratch, EXECUTABLE), join(home, EXECUTABLE));
    return join(home, EXECUTABLE);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

async function firstWritable([home, ...others]: string[]): Promise<string> {
  try {
    await mkdir(home, { recursive: true });
    return home;
  } catch (error) {
    if (others.length === 0) throw error;
    return firstWritable(others);
  }
}
