/** What the two embedded servers have in common: a private folder, a loopback port and a password. */

import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { chmodSync, mkdirSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { isAnswering } from '@lanner/collector';
import type { ServerProcess } from './server-process.ts';

export interface EmbeddedServer {
  /** With the password. The same is kept in the file `url` in the server's folder, for its owner's own tools. */
  url: string;
  process: ServerProcess;
}

export const LOOPBACK_ADDRESS = '127.0.0.1';

export function privateFolder(dataFolder: string, name: string): string {
  const folder = join(dataFolder, name);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  chmodSync(folder, 0o700);
  return folder;
}

export function newPassword(): string {
  return randomBytes(24).toString('hex');
}

/** Rejects if `wanted` is given and taken. */
export async function freePort(wanted = 0): Promise<number> {
  if (wanted && (await isAnswering(LOOPBACK_ADDRESS, wanted))) throw new Error(`port ${wanted} is in use`);
  const probe = createServer().listen(wanted, LOOPBACK_ADDRESS);
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');
  return port;
}
