import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT, Sandbox } from '../../test/support/lanner.js';

const sandbox = new Sandbox();
const cwd = sandbox.folder();
afterAll(() => sandbox.close());

// The package as it is installed: with its dependencies, and without the workspaces.
beforeAll(() => {
  for (const part of ['package.json', 'dist/hal', 'dist/sdk', 'dist/firmware'])
    cpSync(join(ROOT, part), join(cwd, 'node_modules/lanner', part), { recursive: true });
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const name of [...Object.keys(dependencies), '@types/node']) {
    const link = join(cwd, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules', name), link, 'junction');
  }
  const typed = `import { Board, type PinState, runTasks, watch } from 'lanner/hal';
    export const opened: Promise<Board> = Board.open({ emulate: true });
    export type Used = [PinState, typeof runTasks, typeof watch];
    // @ts-expect-error
    Board.open({ protocol: 'morse' });`;
  for (const name of ['app.cts', 'app.mts']) writeFileSync(join(cwd, name), typed);
});

test.each([
  ['node16', 'node16'],
  ['nodenext', 'nodenext'],
  ['preserve', 'bundler'],
])('the types of lanner/hal hold from CommonJS and ESM, with the module %s', (module, resolution) => {
  const flags = [
    '--noEmit',
    '--strict',
    '--types',
    'node',
    '--module',
    module,
    '--moduleResolution',
    resolution,
  ];
  const args = [join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, 'app.cts', 'app.mts'];
  expect(spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })).toMatchObject({
    status: 0,
    stdout: '',
  });
});

test('lanner/hal can be required by a loader that knows only CommonJS', () => {
  const code = `require('lanner/hal').Board.open({ emulate: true }).then((board) => {
    console.log(board.info.model);
    return board.close();
  });`;
  const args = ['--no-experimental-require-module', '--eval', code];
  expect(execFileSync(process.execPath, args, { cwd, encoding: 'utf8' })).toBe('Arduino Nano\n');
});
