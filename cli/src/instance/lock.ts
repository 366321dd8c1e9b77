import { existsSync, linkSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { identify, type ProcessIdentity, runningProcessIn } from './process-identity.ts';

/**
 * Claims a data folder for as long as this process lives, or returns the process that has it.
 *
 * Claims are numbered files, and the highest holds. A dead owner's claim is never replaced, only outnumbered,
 * so of two starts that find it at the same moment exactly one can create the next number.
 */
export function lockDataFolder(dataFolder: string): ProcessIdentity | undefined {
  const folder = join(dataFolder, 'lock');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const draft = join(folder, `draft-${process.pid}`);
  writeFileSync(draft, JSON.stringify(identify(process.pid)));
  try {
    for (;;) {
      const last = highestIn(folder);
      const owner = runningProcessIn(join(folder, String(last)));
      if (owner) return owner.pid === process.pid ? undefined : owner;
      if (!tryLink(draft, join(folder, String(last + 1))) || highestIn(folder) !== last + 1) continue;
      for (const name of readdirSync(folder))
        if (Number(name) <= last) rmSync(join(folder, name), { force: true });
      return undefined;
    }
  } finally {
    rmSync(draft, { force: true });
  }
}

/** The process that has claimed a data folder, if it still runs. */
export function ownerOfDataFolder(dataFolder: string): ProcessIdentity | undefined {
  const folder = join(dataFolder, 'lock');
  return existsSync(folder) ? runningProcessIn(join(folder, String(highestIn(folder)))) : undefined;
}

function highestIn(folder: string): number {
  return Math.max(0, ...readdirSync(folder).map(Number).filter(Number.isInteger));
}

/** A link appears with all of its content or not at all, and fails if the name is taken. */
function tryLink(draft: string, claim: string): boolean {
  try {
    linkSync(draft, claim);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}
