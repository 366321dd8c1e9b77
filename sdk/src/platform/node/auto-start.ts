import { resolve } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import type { Settings } from '../../settings/settings.ts';
import type { Target } from './environment.ts';

/** What the worker needs in order to start a local Lanner. */
export interface AutoStart {
  readonly instanceFile: string;
  /** The program's folder, and the files from which to look for the `lanner` package. */
  readonly cwd: string;
  readonly lookFrom: readonly string[];
  readonly opensBrowser: boolean;
}

/** Undefined unless a person is running this program by hand, and has said nothing about where records go. */
export function autoStartFor({ dashboard, autoOpen }: Settings, { address }: Target): AutoStart | undefined {
  const { env, argv } = process;
  if (!dashboard || !('instanceFile' in address) || env.CI || env.NODE_ENV === 'production') return undefined;
  if (!isMainThread || !process.stdout.isTTY) return undefined;
  const lookFrom = [argv[1], 'package.json'].filter(Boolean).map((file) => resolve(file));
  return { instanceFile: address.instanceFile, cwd: process.cwd(), lookFrom, opensBrowser: autoOpen };
}
