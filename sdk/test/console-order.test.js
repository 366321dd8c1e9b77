// What a program asks to see comes in call order, among its own output and that of its child processes.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { hasTools } from '../../hal-bridge/test/scope.js';
import { HANG, startCollector, stoppedCollector } from './fixtures/collector.js';
import { ESM_URL, numbered, scratchFolder, startLogging, startProgram } from './fixtures/program.js';

const OTEL_URL = JSON.stringify(new URL('otel/index.js', ESM_URL));

describe.each([
  ['a pipe', 'sh', (line) => ['-c', `${line} | cat > out`]],
  ['a file', 'sh', (line) => ['-c', `${line} > out`]],
  ['a terminal', 'script', (line) => ['-qec', `${line} 2>/dev/null`, 'out']],
])('on %s', (_, shell, argsOf) => {
  test.skipIf(!hasTools(shell))(
    "a Runner's headings come before the output that they introduce",
    async () => {
      const { url } = await stoppedCollector();
      const cwd = scratchFolder();
      writeFileSync(
        join(cwd, 'doit.mjs'),
        `import { execSync } from 'node:child_process';
      import { Runner } from ${JSON.stringify(ESM_URL)};
      await new Runner('doit').addCmd('build', ({ log }) => {
        console.log('own');
        log.highlight('compile');
        execSync('echo child', { stdio: 'inherit' });
        log.progress(1).done();
        process.stdout.write('written\\n');
      }).run(['build']);`,
      );
      const env = { PATH: process.env.PATH, NODE: process.execPath, LANNER_ENDPOINT: url, NO_COLOR: '1' };
      execFileSync(shell, argsOf('"$NODE" doit.mjs'), { cwd, env, stdio: 'ignore' });
      expect(readFileSync(join(cwd, 'out'), 'utf8')).toMatch(
        /==== doit: starting\.{3}\r?\nown\r?\n---> compile\r?\nchild\r?\n.*\[.*].*\r?\nwritten\r?\n +doit: rc=0/s,
      );
    },
  );
});

const ALWAYS = "new Logger('app', { console: 'always', format: 'none' })";
const PROVIDER = '{ getLogger: () => ({ emit() {} }) }';

describe.each([
  ["console: 'always'", `const log = ${ALWAYS};`, {}],
  ['export off', "const log = new Logger('app', { format: 'none' });", { OTEL_SDK_DISABLED: 'true' }],
  [
    'a provider',
    `const log = new Logger('app', { console: 'always', format: 'none', provider: ${PROVIDER} });`,
    {},
  ],
  [
    'the processor',
    `import { LannerLogRecordProcessor } from ${OTEL_URL};
    const processor = new LannerLogRecordProcessor({ console: 'always', format: 'none' });
    const fields = { hrTime: [1, 0], hrTimeObserved: [1, 0], attributes: {} };
    const origin = { resource: { attributes: {} }, instrumentationScope: { name: 'app' } };
    const log = { info: (body) => processor.onEmit({ ...fields, ...origin, body: String(body) }) };`,
    {},
  ],
])('with %s', (_, start, env) => {
  const run = async (code) => {
    const { url } = await startCollector();
    return startProgram(`${start}\n${code}`, { LANNER_ENDPOINT: url, FORCE_COLOR: '0', ...env }).ended;
  };
  /** More than a pipe holds, so that Node keeps the rest until the event loop turns. */
  const BACKLOG = "while (process.stdout.writableLength === 0) console.log('x'.repeat(100_000));";

  test('records and console.log alternate', async () => {
    const { stdout } = await run('for (let i = 0; i < 400; i += 2) { log.info(i); console.log(i + 1); }');
    expect(stdout).toEqual(numbered(0, 400));
  });

  test('a record does not overtake what console.log could not write yet', async () => {
    const { stdout } = await run(`${BACKLOG} log.info('record'); console.log('after');`);
    expect(stdout.filter((line) => line.length !== 100_000)).toEqual(['record', 'after']);
    expect(stdout.slice(-2)).toEqual(['record', 'after']);
  });

  test('such a record survives process.exit()', async () => {
    const { stdout } = await run(`${BACKLOG} log.info('record'); process.exit();`);
    expect(stdout.at(-1)).toMatch(/record$/);
  });
});

test('a record that was printed at its call is counted, and not printed again in an outage', async () => {
  const code =
    "log.info('once'); log.fileOnly.info('never'); report([await log.flush(60_000), log.stats()]);";
  const { stdout, reports } = await startLogging(await stoppedCollector(), code, { console: 'always' }).ended;
  expect([stdout, reports]).toMatchObject([['once'], [[true, { recordsLogged: 2, recordsPrinted: 1 }]]]);
});

test('a record that neither a reader nor a collector took makes the shutdown give false', async () => {
  const code = "log.info('first'); await told(); log.info('lost'); report(await log.shutdown(1));";
  const program = startLogging(await startCollector(() => HANG), code, { console: 'always' });
  await expect.poll(program.stdout).toEqual(['first']);
  await new Promise((resolve) => program.child.stdout.destroy().once('close', resolve));
  program.tell();
  expect((await program.ended).reports).toEqual([false]);
});

test('a reader that stops and resumes gets every line, and flush waits for it', async () => {
  const code = `await told();
    for (let i = 0; i < 2000; i++) log.info(i, 'x'.repeat(500));
    report(await log.flush(1));
    report(await log.flush(60_000));`;
  const program = startLogging(await startCollector(), code, { console: 'always' });
  program.child.stdout.pause();
  program.tell();
  await expect.poll(program.reports).toEqual([false]);
  program.child.stdout.resume();
  const { stdout, reports } = await program.ended;
  expect([stdout.map((line) => line.split(' ')[0]), reports]).toEqual([numbered(0, 2000), [false, true]]);
});

test("the export thread ends the caller's line of dots, and counts from the same DTS line", async () => {
  const code = `const shown = new Logger('app', { console: 'always' });
    const log = new Logger('app');
    shown.info('first');
    shown.dot();
    log.info('fallback');
    await log.flush(60_000);
    shown.dot();`;
  const { stdout } = await startProgram(code, { LANNER_ENDPOINT: (await stoppedCollector()).url }).ended;
  expect(stdout.map((line) => line.replace(/^[\d:.]{9} +|^ +(DTS).*/, '$1'))).toEqual([
    'DTS',
    'first',
    '.',
    'fallback',
    '.',
  ]);
});
