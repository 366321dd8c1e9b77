/** Where the built package keeps things. Every file of the command is bundled into `dist/`. */

import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const fromDist = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export const WORKER_FILE = fromDist('./worker.js');
export const DASHBOARD_FOLDER = fromDist('./dashboard');
export const MIGRATIONS_FOLDER = fromDist('../migrations');

export const VERSION = (JSON.parse(readFileSync(fromDist('../package.json'), 'utf8')) as { version: string })
  .version;
