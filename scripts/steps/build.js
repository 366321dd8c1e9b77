import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildCommand, buildDashboard, buildHal, buildSdk, DIST } from './parts.js';
import { ROOT, report } from './run.js';

const STAMPS = join(DIST, '.built');

const SHARED_INPUTS = ['package-lock.json', 'tsconfig.base.json', 'scripts/steps/parts.js', 'protocol'];
const NOT_INPUTS = new Set([
  'node_modules',
  'dist',
  'out',
  '.next',
  'test',
  'next-env.d.ts',
  'tsconfig.tsbuildinfo',
]);

const PARTS = [
  { name: 'SDK', inputs: ['sdk'], outputs: ['dist/sdk/index.js', 'sdk/dist/index.js'], build: buildSdk },
  {
    name: 'hal-bridge',
    inputs: ['hal-bridge', 'sdk/src'],
    outputs: ['dist/hal/index.js'],
    build: buildHal,
  },
  {
    name: 'command',
    inputs: ['cli', 'collector', 'sdk/src'],
    outputs: ['dist/lanner.js'],
    build: buildCommand,
  },
  {
    name: 'dashboard',
    inputs: ['dashboard'],
    outputs: ['dist/dashboard/index.html'],
    build: buildDashboard,
  },
];

/** Builds each part of `dist/` whose sources have changed. `only` limits it to the parts named. */
export async function build(only = []) {
  const names = PARTS.map(({ name }) => name.toLowerCase());
  const unknown = only.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    report(`error: There is no part "${unknown}". The parts are ${names.join(', ')}.`);
    process.exit(2);
  }
  for (const part of PARTS) {
    if (only.length > 0 && !only.includes(part.name.toLowerCase())) continue;
    const stamp = join(STAMPS, part.name.toLowerCase());
    const fingerprint = fingerprintOf([...SHARED_INPUTS, ...part.inputs]);
    const isThere = [stamp, ...part.outputs.map((path) => join(ROOT, path))].every(existsSync);
    if (isThere && readFileSync(stamp, 'utf8') === fingerprint) continue;
    report(`Building the ${part.name}…`);
    rmSync(stamp, { force: true });
    await part.build();
    mkdirSync(STAMPS, { recursive: true });
    writeFileSync(stamp, fingerprint);
  }
}

/** By content, because a checkout or a copy changes every file's time. */
function fingerprintOf(paths) {
  const hash = createHash('sha256');
  const add = (path) => {
    const absolute = join(ROOT, path);
    if (!statSync(absolute).isDirectory()) hash.update(`${path}\0`).update(readFileSync(absolute));
    else for (const name of readdirSync(absolute).sort()) if (!NOT_INPUTS.has(name)) add(`${path}/${name}`);
  };
  for (const path of paths) add(path);
  return hash.digest('hex');
}
