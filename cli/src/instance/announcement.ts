/** `instance.json` in the data folder tells the SDK, and a second start, where the running instance is. */

import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Tokens } from '@lanner/collector';
import { identify, type ProcessIdentity, runningProcessIn } from './process-identity.ts';

export interface Announcement {
  url: string;
  otlpHttp: string | null;
  otlpGrpc: string | null;
  /** Those that Lanner has made. Whoever can read this file can read the database too. */
  tokens?: Tokens;
}

const fileIn = (dataFolder: string): string => join(dataFolder, 'instance.json');

/** Returns the function that takes the announcement back. */
export function announce(dataFolder: string, announcement: Announcement): () => void {
  const file = fileIn(dataFolder);
  const draft = `${file}.${process.pid}`;
  mkdirSync(dataFolder, { recursive: true, mode: 0o700 });
  writeFileSync(draft, `${JSON.stringify({ ...identify(process.pid), ...announcement })}\n`, { mode: 0o600 });
  renameSync(draft, file);
  return () => {
    if (runningProcessIn(file)?.pid === process.pid) rmSync(file, { force: true });
  };
}

/** Undefined unless the instance that made it still runs. */
export function announcementIn(dataFolder: string): (Announcement & ProcessIdentity) | undefined {
  return runningProcessIn(fileIn(dataFolder)) as (Announcement & ProcessIdentity) | undefined;
}

export function announcedUrl(dataFolder: string): string | undefined {
  return announcementIn(dataFolder)?.url;
}
