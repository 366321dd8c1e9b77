// How each part of `dist/` is made.
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { declarations } from '../../sdk/declarations.js';
import { ROOT, runNode } from './run.js';

export const DIST = join(ROOT, 'dist');

function replaceFolder(from, to) {
  rmSync(join(DIST, to), { recursive: true, force: true });
  cpSync(join(ROOT, from), join(DIST, to), { recursive: true });
}

export function buildSdk() {
  runNode('Building the SDK', ['sdk/build.js']);
  replaceFolder('sdk/dist', 'sdk');
}

/**
 * The workspaces are bundled in, because an installed package cannot resolve them. Its dependencies stay outside,
 * and so do the workspaces in `built`, which have bundles of their own at those paths.
 */
async function bundle(options, built) {
  const esbuild = await import('esbuild');
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const setup = (bundler) =>
    bundler.onResolve(
      { filter: /^@lanner\// },
      ({ path }) => built[path] && { path: built[path], external: true },
    );
  await esbuild.build({
    absWorkingDir: ROOT,
    outdir: DIST,
    bundle: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    conditions: ['lanner-source'],
    // Bundling turns top-level constants into variables. This inlines them again, which the hot loops rely on.
    minifySyntax: true,
    external: Object.keys(dependencies),
    plugins: [{ name: 'built', setup }],
    ...options,
  });
}

export async function buildHal() {
  const outdir = join(DIST, 'hal');
  rmSync(outdir, { recursive: true, force: true });
  const entryPoints = ['hal-bridge/src/index.ts'];
  await bundle({ entryPoints, outdir, splitting: true }, { '@lanner/sdk': '../sdk/index.js' });
  const commonJs = {
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
    // Jest loads CommonJS with a loader of its own, which has no import().
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: "'use strict';\nconst bundleUrl = require('node:url').pathToFileURL(__filename).href;" },
  };
  await bundle({ entryPoints, outdir, ...commonJs }, { '@lanner/sdk': '../sdk/index.cjs' });
  cpSync(join(ROOT, 'hal-bridge/firmware/pycro.hex'), join(DIST, 'firmware/pycro.hex'));
  for (const [name, text] of await declarations(join(ROOT, 'hal-bridge'), ['index'], ['--noCheck'])) {
    mkdirSync(dirname(join(outdir, name)), { recursive: true });
    writeFileSync(join(outdir, name), text);
  }
}

export async function buildCommand() {
  const built = { '@lanner/sdk': './sdk/index.js', '@lanner/hal-bridge': './hal/index.js' };
  mkdirSync(DIST, { recursive: true });
  for (const name of readdirSync(DIST)) if (name.endsWith('.js')) rmSync(join(DIST, name));
  await bundle({ entryPoints: { lanner: 'cli/src/main.ts' }, splitting: true }, built);
  await bundle({ entryPoints: { worker: 'collector/src/worker.ts' } }, built);
  chmodSync(join(DIST, 'lanner.js'), 0o755);
}

export function buildDashboard() {
  const cwd = join(ROOT, 'dashboard');
  const next = createRequire(join(cwd, 'package.json')).resolve('next/dist/bin/next');
  runNode('Building the dashboard', [next, 'build'], {
    cwd,
    env: { NEXT_TELEMETRY_DISABLED: '1', NODE_ENV: 'production' },
  });
  replaceFolder('dashboard/out', 'dashboard');
}
