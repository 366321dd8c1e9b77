/** `instance.json` in the data folder tells the SDK, and a second start, where the running instance is. */

import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { identify, type ProcessIdentity, runningProcessIn } from './process-identity.ts';

export interface Addresses {
  url: string;
  otlpHttp: string | null;
  otlpGrpc: string | null;
}

const fileIn = (dataFolder: string): string => join(dataFolder, 'instance.json');

/** Returns the function that takes the announcement back. */
export function announce(dataFolder: string, addresses: Addresses): () => void {
  const file = fileIn(dataFolder);
  const draft = `${file}.${process.pid}`;
  mkdirSync(dataFolder, { recursive: true, mode: 0o700 });
  writeFileSync(draft, `${JSON.stringify({ ...identify(process.pid), ...addresses })}\n`);
  renameSync(draft, file);
  return () => {
    if (runningProcessIn(file)?.pid === process.pid) rmSync(file, { force: true });
  };
}

/** The dashboard's address, if the instance that announced it still runs. */
export function announcedUrl(dataFolder: string): string | undefined {
  const file = fileIn(dataFolder);
  return runningProcessIn(file) && (JSON.parse(readFileSync(file, 'utf8')) as Addresses).url;
}

export function announcedProcess(dataFolder: string): ProcessIdentity | undefined {
  return runningProcessIn(fileIn(dataFolder));
}
