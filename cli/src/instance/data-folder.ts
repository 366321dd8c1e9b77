import { mkdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { messageOf, SetupError } from '@lanner/collector';
import { announcedUrl } from './announcement.ts';
import { lockDataFolder } from './lock.ts';
import { isRunning, type ProcessIdentity } from './process-identity.ts';

/** How long a second start waits to learn the address of a first that is itself still starting. */
const PATIENCE_MS = 15_000;

/** Makes the data folder if need be, and claims it for this process. */
export async function claimDataFolder(folder: string, signal: AbortSignal): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS;
  for (let owner = tryClaim(folder); owner; owner = tryClaim(folder)) {
    const url = announcedUrl(folder);
    if (isRunning(owner) && (url || performance.now() > deadline)) {
      const state = url ? `is already running at ${url}` : 'is already starting or stopping';
      throw new SetupError(
        `Lanner ${state} (process ${owner.pid}) on the data in ${folder}. Use that one, stop it with "lanner down", or choose another folder with --data.`,
      );
    }
    await setTimeout(100, undefined, { signal });
  }
}

function tryClaim(folder: string): ProcessIdentity | undefined {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    // Files that root added to a user's data would lock that user out of it.
    const uid = statSync(join(folder, 'lock'), { throwIfNoEntry: false })?.uid;
    if (uid !== undefined && process.getuid && uid !== process.getuid()) {
      throw new Error(`it belongs to another user (id ${uid})`);
    }
    return lockDataFolder(folder);
  } catch (error) {
    throw new SetupError(
      `Cannot use ${folder} for data: ${messageOf(error)}. Choose another folder with --data.`,
    );
  }
}
