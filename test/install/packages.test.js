import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, expect, test } from 'vitest';
import { FREE_PORTS, Instance, ROOT, Sandbox } from '../support/lanner.js';
import { freshClone, succeed } from './project.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

async function pack(cwd, flags = []) {
  const folder = sandbox.folder();
  await succeed(sandbox, 'npm', ['pack', '--pack-destination', folder, ...flags], { cwd });
  return join(folder, readdirSync(folder)[0]);
}

async function installInEmptyFolder(source) {
  const cwd = sandbox.folder('lanner app ');
  writeFileSync(join(cwd, 'package.json'), '{"private":true}');
  expect(await succeed(sandbox, 'npm', ['install', source], { cwd })).not.toMatch(/EBADENGINE/);
  return cwd;
}

test.each([
  ["npm pack's tarball", async () => pack(await freshClone(sandbox, sandbox.folder()))],
  ['a git URL', async () => `git+${pathToFileURL(await freshClone(sandbox, sandbox.folder()))}`],
])('installed from %s, lanner up serves the dashboard and the Logger logs to it', async (_, source) => {
  const cwd = await installInEmptyFolder(await source());
  const env = { LANNER_DATA: sandbox.folder() };
  const lanner = await Instance.of(
    sandbox.run(join(cwd, 'node_modules/.bin/lanner'), ['up', ...FREE_PORTS], { cwd, env }),
  );
  expect(await (await fetch(lanner.url)).text()).toContain('<title>Lanner');

  writeFileSync(join(cwd, 'app.mjs'), "import { Logger } from 'lanner'; new Logger('app').info('from ESM');");
  writeFileSync(
    join(cwd, 'app.cjs'),
    "const { Logger } = require('lanner'); new Logger('app').info('from CommonJS');",
  );
  for (const file of ['app.mjs', 'app.cjs'])
    expect(await succeed(sandbox, process.execPath, [file], { cwd, env })).toBe('');
  await lanner.stored();
  expect((await lanner.records()).map(({ body }) => body)).toEqual(['from ESM', 'from CommonJS']);

  const emit = (body) =>
    `new LoggerProvider({ processors: [new LannerLogRecordProcessor()] }).getLogger('lib').emit({ body: '${body}' });`;
  const imports = `import { LannerLogRecordProcessor } from 'lanner/otel';
    import { LoggerProvider } from '@opentelemetry/sdk-logs';`;
  const requires = `const { LannerLogRecordProcessor } = require('lanner/otel');
    const { LoggerProvider } = require('@opentelemetry/sdk-logs');`;
  writeFileSync(join(cwd, 'otel.mjs'), imports + emit('imported'));
  writeFileSync(join(cwd, 'otel.cjs'), requires + emit('required'));
  for (const file of ['otel.mjs', 'otel.cjs'])
    expect(await succeed(sandbox, process.execPath, [file], { cwd, env })).toBe('');
  await lanner.stored();
  expect((await lanner.records('scope:lib')).map(({ body }) => body)).toEqual(['imported', 'required']);

  const manual = readFileSync(join(ROOT, 'docs/reference/devices-library.md'), 'utf8');
  writeFileSync(join(cwd, 'board.mts'), /```js\n(.*?)```/s.exec(manual)[1]);
  const withNode = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
  await succeed(
    sandbox,
    join(ROOT, 'node_modules/.bin/tsc'),
    ['--strict', '--module', 'nodenext', ...withNode, 'board.mts'],
    { cwd },
  );
  expect(await succeed(sandbox, process.execPath, ['board.mjs'], { cwd })).toMatch(
    /^Arduino Nano \d\.\d\d\n$/,
  );

  writeFileSync(
    join(cwd, 'typed.mts'),
    `import { Logger } from 'lanner'; new Logger('app', { level: 'warn' }).info('x');
    import { LannerLogRecordProcessor } from 'lanner/otel'; new LannerLogRecordProcessor({ console: 'never' });`,
  );
  await succeed(
    sandbox,
    join(ROOT, 'node_modules/.bin/tsc'),
    ['--strict', '--noEmit', '--module', 'nodenext', 'typed.mts'],
    { cwd },
  );
  expect(await lanner.stop('SIGINT')).toBe(0);
});

test("the SDK's tarball brings no server dependency", async () => {
  const cwd = await installInEmptyFolder(await pack(ROOT, ['--workspace', 'sdk']));
  const installed = readdirSync(join(cwd, 'node_modules')).filter((name) => !name.startsWith('.'));
  expect(installed.sort()).toEqual(['@lanner', '@opentelemetry', 'smol-toml']);
  const program =
    "const log = new (require('@lanner/sdk').Logger)('app', { mode: 'ut' }); log.info('hi'); console.log(log.utLines.at(-1))";
  expect(await succeed(sandbox, process.execPath, ['-e', program], { cwd })).toMatch(/ hi\n$/);
});
