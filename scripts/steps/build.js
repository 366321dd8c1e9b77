import { createHash } from 'node:crypto';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ROOT, report, runNode } from './run.js';

const DIST = join(ROOT, 'dist');
const STAMPS = join(DIST, '.built');

const SHARED_INPUTS = ['package-lock.json', 'tsconfig.base.json', 'scripts/steps/build.js'];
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
    name: 'command',
    inputs: ['cli', 'collector', 'sdk/src'],
    outputs: ['dist/lanner.js'],
    build: buildCommand,
  },
  {
    name: 'dashboard',
    inputs: ['dashboard', 'collector/src/api/types.ts'],
    outputs: ['dist/dashboard/index.html'],
    build: buildDashboard,
  },
];

/** Builds each part of `dist/` whose sources have changed. `only` limits it to the parts named. */
export async function build(only = []) {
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

function replaceFolder(from, to) {
  rmSync(join(DIST, to), { recursive: true, force: true });
  cpSync(join(ROOT, from), join(DIST, to), { recursive: true });
}

function buildSdk() {
  runNode('Building the SDK', ['sdk/build.js']);
  replaceFolder('sdk/dist', 'sdk');
}

/** The workspaces are bundled in, because an installed package cannot resolve them. Its dependencies stay outside. */
async function buildCommand() {
  const esbuild = await import('esbuild');
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const builtSdk = {
    name: 'built-sdk',
    setup: (bundler) =>
      bundler.onResolve({ filter: /^@lanner\/sdk$/ }, () => ({ path: './sdk/index.js', external: true })),
  };
  mkdirSync(DIST, { recursive: true });
  for (const name of readdirSync(DIST)) if (name.endsWith('.js')) rmSync(join(DIST, name));
  const options = {
    absWorkingDir: ROOT,
    outdir: DIST,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    // Bundling turns top-level constants into variables. This inlines them again, which the hot loops rely on.
    minifySyntax: true,
    external: Object.keys(dependencies),
    plugins: [builtSdk],
  };
  await esbuild.build({ ...options, entryPoints: { lanner: 'cli/src/main.ts' }, splitting: true });
  await esbuild.build({ ...options, entryPoints: { worker: 'collector/src/workers/tasks.ts' } });
  chmodSync(join(DIST, 'lanner.js'), 0o755);
}

function buildDashboard() {
  const cwd = join(ROOT, 'dashboard');
  const next = createRequire(join(cwd, 'package.json')).resolve('next/dist/bin/next');
  runNode('Building the dashboard', [next, 'build'], {
    cwd,
    env: { NEXT_TELEMETRY_DISABLED: '1', NODE_ENV: 'production' },
  });
  replaceFolder('dashboard/out', 'dashboard');
}
