// The two promises, against each release: its names still exist, and what it stored opens whole.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test } from 'vitest';
import { Backend } from '../support/backend.js';
import { ROOT, Sandbox } from '../support/lanner.js';
import { numbered, storedNumbers } from '../support/numbered.js';
import { unpackFolder } from './folder.js';
import { surfaceOf } from './surface.js';

const RELEASED = join(ROOT, 'test/released');

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

describe.each(readdirSync(RELEASED).filter((name) => /^[\da-f]{7}$/.test(name)))('release %s', (commit) => {
  test('its exports, types, commands, flags, settings, routes, metrics and pages are all still there', async () => {
    const backend = await Backend.start();
    const lanner = await sandbox.up({ targets: { backend: backend.settings() } });
    const current = new Set(await surfaceOf(ROOT, lanner.url));
    const promised = readFileSync(join(RELEASED, commit, 'surface.txt'), 'utf8')
      .trim()
      .split(/\r?\n/);
    expect(promised.filter((line) => !current.has(line))).toEqual([]);
  });

  test('its data folder opens, with the stream, a backlog and a local checkpoint', async ({ skip }) => {
    skip(
      process.platform !== 'linux',
      "The folder holds a Postgres of Linux, which another system's cannot open.",
    );
    const home = sandbox.folder();
    unpackFolder(readFileSync(join(RELEASED, commit, 'home.br')), home);
    const answers = JSON.parse(readFileSync(join(home, 'answers.json')));
    const backend = await Backend.start();
    const lanner = await sandbox.up({
      data: join(home, 'data'),
      args: ['--retention', 'off'],
      targets: { backend: backend.settings() },
    });
    await lanner.send(numbered('waiting', [2]));
    expect(await storedNumbers(lanner, 'waiting')).toEqual([1, 2]);
    expect(answers.records).toHaveLength(301);
    expect(await lanner.records('-service:(waiting OR sample-*)')).toMatchObject(answers.records);
    expect((await lanner.api('checkpoints')).checkpoints).toMatchObject(answers.checkpoints);

    // Every record and the checkpoint's event, each once.
    const sent = (await lanner.count()) + 1;
    await expect.poll(() => lanner.target('backend')).toMatchObject({ sent, backlog: { records: 0 } });
    expect(backend.got.logs).toHaveLength(sent);

    const options = { endpoint: lanner.otlpHttp, checkpointPath: join(home, 'checkpoints') };
    const loading = `const log = new (require('lanner').Logger)('trainer', ${JSON.stringify(options)});
      log.load('epoch 1/2').then((data) => console.log(data))`;
    expect(await sandbox.run(process.execPath, ['-e', loading], { cwd: ROOT }).finished()).toEqual({
      status: 0,
      output: '{ loss: 0.25, when: 1970-01-01T00:00:00.005Z, ids: Set(1) { 1n } }\n',
    });
    await expect
      .poll(async () => (await lanner.api('checkpoints', { service: 'trainer' })).checkpoints)
      .toMatchObject([{ name: 'epoch 1/2', status: 'DONE', note: 'für' }]);
  });
});
