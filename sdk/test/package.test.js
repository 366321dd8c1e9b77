import { execFileSync, spawnSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { startCollector } from './fixtures/collector.js';
import { scratchFolder, startFile } from './fixtures/program.js';

const SDK = fileURLToPath(new URL('..', import.meta.url));
const TSC = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');

test('the tarball installs alone, and works imported, required, bundled and type-checked', async () => {
  const cwd = scratchFolder();
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  const npm = (...args) => execFileSync('npm', [...args, '--silent', '--offline'], { cwd, encoding: 'utf8' });
  write('package.json', '{}');
  npm('install', '--no-audit', `./${npm('pack', '--ignore-scripts', SDK).trim()}`);
  expect(readdirSync(join(cwd, 'node_modules')).sort()).toEqual(['.package-lock.json', '@lanner']);
  expect(readdirSync(join(cwd, 'node_modules/@lanner/sdk')).sort()).toEqual([
    'LICENSE',
    'README.md',
    'dist',
    'package.json',
  ]);

  const use = "const log = new Logger('app'); log.info('a'); log.flush(60_000);";
  const imported = `import { Logger } from '@lanner/sdk'; ${use}`;
  write('esm.mjs', imported);
  write('cjs.cjs', `const { Logger } = require('@lanner/sdk'); ${use}`);
  const bundle = {
    absWorkingDir: cwd,
    entryPoints: ['esm.mjs'],
    bundle: true,
    platform: 'node',
    minify: true,
  };
  await build({ ...bundle, outfile: 'bundle.cjs' });
  await build({ ...bundle, outfile: 'bundle.mjs', format: 'esm' });
  const collector = await startCollector();
  for (const file of ['esm.mjs', 'cjs.cjs', 'bundle.cjs', 'bundle.mjs']) {
    await startFile(join(cwd, file), { LANNER_ENDPOINT: collector.url }).ended;
  }
  expect(collector.bodies()).toEqual(['a', 'a', 'a', 'a']);

  const typed = `${imported}\n// @ts-expect-error\nnew Logger('app', { format: 'pretty' });`;
  write('esm.mts', typed);
  write('cjs.cts', typed);
  const args = [TSC, '--noEmit', '--strict', '--module', 'node16', 'esm.mts', 'cjs.cts'];
  expect(spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })).toMatchObject({
    status: 0,
    stdout: '',
  });
});
