// Checkpoints from `save()` to Postgres and back, in real programs that end, die and share folders.

import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT, Sandbox, until } from '../support/lanner.js';
import { sequence } from '../support/numbered.js';
import { portThatStaysFree } from '../support/ports.js';
import { SLOW } from '../support/slow.js';

const sandbox = new Sandbox();
let lanner;
let nowhere;
beforeAll(async () => {
  lanner = await sandbox.up();
  nowhere = `http://127.0.0.1:${await portThatStaysFree()}`;
});
afterAll(() => sandbox.close());

/** Starts a program that has `log`, a logger of `service`, and `assert`. */
function start(service, code, { path = sandbox.folder(), offline = false, options = {} } = {}) {
  const settings = { checkpointPath: path, ...(offline && { endpoint: nowhere }), ...options };
  const program = `import assert from 'node:assert/strict'; import { writeSync } from 'node:fs'; import { Logger } from 'lanner';
    const log = new Logger(${JSON.stringify(service)}, ${JSON.stringify(settings)}); ${code}`;
  return sandbox.run(process.execPath, ['--input-type=module', '-e', program], {
    cwd: ROOT,
    env: { LANNER_DATA: lanner.data },
  });
}

async function run(...args) {
  const program = start(...args);
  expect([await program.exited, program.output]).toEqual([0, expect.any(String)]);
  return program.output;
}

async function storedOf(service) {
  await lanner.stored();
  return (await lanner.api('checkpoints', { service })).checkpoints;
}

const filesIn = (path) =>
  readdirSync(path, { recursive: true }).filter((name) => /\.(json|draft)$/.test(name));

test('a save just before the end of the program reaches the API, and is neither printed nor counted as a record', async () => {
  const code = `log.save('epoch-1', { loss: 0.23 }, { status: 'DONE', progress: 33, note: 'first' });
    assert.equal(log.stats().recordsLogged, 0); process.exit(0);`;
  expect(await run('last', code)).toBe('');
  expect(await storedOf('last')).toMatchObject([
    { name: 'epoch-1', status: 'DONE', progress: 33, note: 'first', data: { loss: 0.23 } },
  ]);
});

test('data comes back exactly as saved, from the file and, on another machine, from the collector', async () => {
  const data = `{ text: 'é\\0\\ud800', numbers: [NaN, -Infinity, -0, 0.1 + 0.2, 2n ** 70n], gap: undefined, when: new Date(5),
    map: new Map([[1n, new Set([new Date(6)])]]), weights: Float32Array.of(0.1, NaN), ids: BigInt64Array.of(-1n),
    raw: Buffer.from('hi'), own: JSON.parse('{"__proto__": {"a": 1}}'), pattern: /a/gi, large: 'x'.repeat(3_000_000) }`;
  const check = `assert.deepEqual(await log.load('rich\\0'), ${data}); assert.equal(await log.load('never saved'), null);`;
  const path = sandbox.folder();
  await run('exact', `const data = ${data}; log.save('rich\\0', data); data.text = 'changed later';`, {
    path,
  });
  await run('exact', check, { path, offline: true });
  expect((await storedOf('exact'))[0].data.numbers).toEqual([
    'NaN',
    '-Infinity',
    '-0',
    0.30000000000000004,
    String(2n ** 70n),
  ]);
  await run('exact', check);
  await run('exact', check, { options: { endpoint: lanner.otlpHttp } });
  await run('exact', check, { offline: true, options: { url: lanner.url } });
});

test('a job that is killed at any moment resumes from its last save, with no collector', async () => {
  const path = sandbox.folder();
  const job = `let { step } = (await log.load('job')) ?? { step: 0 }; writeSync(1, 'from ' + step + '\\n');
    for (;;) { log.save('job', { step: ++step, padding: 'x'.repeat(50_000) }); writeSync(1, step + '\\n'); }`;
  let lastSaved = 0;
  for (const round of sequence(8)) {
    const program = start('job', job, { path, offline: true });
    await until(() => program.output.split('\n').length > 3 + round);
    await program.stop('SIGKILL');
    const [resumed, ...saved] = program.output.match(/\d+(?=\n)/g).map(Number);
    // A save may have finished without the chance to say so.
    expect([lastSaved, lastSaved + 1]).toContain(resumed);
    lastSaved = saved.at(-1);
  }
});

test('what was saved or deleted offline reaches the collector in a later run, which need only create its logger', async () => {
  const path = sandbox.folder();
  await run('offline', "log.save('dropped', 0);", { path });
  await run(
    'offline',
    "log.save('a', 1); log.save('b', 2); log.save('a', 3); log.deleteCheckpoint('dropped');",
    { path, offline: true },
  );
  expect((await storedOf('offline')).map(({ name }) => name)).toEqual(['dropped']);

  await run(
    'offline',
    "assert.deepEqual(log.checkpoints(), ['a', 'b']); assert.equal(await log.load('dropped'), null);",
    { path },
  );
  expect((await storedOf('offline')).map(({ name, data }) => [name, data])).toEqual([
    ['a', 3],
    ['b', 2],
  ]);
  expect(filesIn(path).map((name) => name.includes('unsent'))).toEqual([false, false, false]);
});

test('a save waits out an outage within one run, however many records overflow meanwhile', SLOW, async () => {
  const port = await portThatStaysFree();
  const options = { endpoint: `http://127.0.0.1:${port}`, console: 'never', queueSize: 10 };
  const code = `log.save('kept', 1); for (let n = 0; n < 5000; n++) log.info('filler');
    await log.flush(100); writeSync(1, 'saved\\n'); setInterval(() => {}, 1000);`;
  const program = start('patient', code, { options });
  await until(() => program.output.includes('saved'));
  await sandbox.up({ args: [...lanner.serverFlags, '--roles', 'receive', '--otlp-http-port', String(port)] });
  await expect.poll(() => storedOf('patient')).toMatchObject([{ name: 'kept', data: 1 }]);
  await program.stop();
});

test(
  'processes that share a path never read half a save or none, and all agree on the last',
  SLOW,
  async () => {
    const path = sandbox.folder();
    const worker = (id) => `for (let n = 0; n < 150; n++) {
    log.save('shared', { id: ${id}, n, padding: 'x'.repeat(20_000) }); log.save('own-${id}', n);
    assert.equal((await log.load('shared')).padding.length, 20_000); }`;
    await Promise.all(sequence(3).map((id) => run('sharing', worker(id), { path })));
    const last = JSON.parse(
      await run('sharing', "console.log(JSON.stringify(await log.load('shared')));", { path }),
    );
    const stored = Object.fromEntries((await storedOf('sharing')).map(({ name, data }) => [name, data]));
    expect(stored).toEqual({ shared: last, 'own-0': 149, 'own-1': 149, 'own-2': 149 });
    expect(last.n).toBe(149);
  },
);

test('a save made while the clock is behind still wins over the one before it', async () => {
  const path = sandbox.folder();
  await run('clock', "log.save('a', 'before');", { path });
  const rewound = 'const { now } = Date; Date.now = () => now() - 3_600_000;';
  await run('clock', `${rewound} log.save('a', 'here');`, { path });
  expect((await storedOf('clock'))[0].data).toBe('here');
  await run('clock', `${rewound} await log.load('a'); log.save('a', 'elsewhere');`);
  expect((await storedOf('clock'))[0].data).toBe('elsewhere');
});

test('load never throws: a damaged file or an address that does not answer gives null and says why', async () => {
  const path = sandbox.folder();
  await run('damaged', "log.save('a', 1); log.save('b', 2);", { path, offline: true });
  writeFileSync(
    join(
      path,
      filesIn(path).find((name) => /\ba-/.test(name)),
    ),
    '{"format":1,"na',
  );
  const code = `for (const name of ['a', 'c', undefined]) assert.equal(await log.load(name), null);
    assert.deepEqual(log.checkpoints(), ['b']); log.save('a', 3); assert.equal(await log.load('a'), 3);`;
  const output = await run('damaged', code, { path, offline: true, options: { url: nowhere } });
  expect(output).toMatch(/"a": .* is damaged.*\n.*"c": .* cannot be reached\n.*undefined: its name must be/);
});

test('a path that cannot be written makes save throw, and the collector still gets the checkpoint', async () => {
  const path = join(sandbox.folder(), 'a file');
  writeFileSync(path, '');
  await run(
    'unwritable',
    "assert.throws(() => log.save('a', 1), { code: 'LANNER_CHECKPOINT_NOT_WRITTEN', message: /a file/ });",
    { path },
  );
  expect(await storedOf('unwritable')).toMatchObject([{ name: 'a', data: 1 }]);
});
