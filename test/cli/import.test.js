// `lanner import`, as a process beside a real Lanner.
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { hasTools } from '../../hal-bridge/test/scope.js';
import { lannerUnderTest, ROOT, until } from '../support/lanner.js';
import { sequence } from '../support/numbered.js';
import { SLOW } from '../support/slow.js';
import { WITHOUT_STORE } from '../support/store.js';
import { atTerminal } from '../support/terminal.js';

const { lanner, sandbox } = lannerUnderTest();

const start = (args, options) =>
  sandbox.lanner(args, { env: { LANNER_DATA: lanner.data, TZ: 'UTC' }, ...options });

function folderWith(files) {
  const cwd = sandbox.folder();
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(join(cwd, name, '..'), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  return cwd;
}

test('a folder is read to any depth, and the summary links to exactly its records, however old', async () => {
  const cwd = folderWith({
    'logs/web.log': '1999-01-02 03:04:05 WARN old\n{"odd":1}\n',
    'logs/deep/web.log.1.gz': gzipSync('{"time":915246000,"msg":"older"}\n'),
    'logs/picture.png': Buffer.alloc(100, '\x01\x02\x03a'),
    'logs/.git/HEAD': 'hidden',
  });
  await start(['import', 'logs/web.log'], { cwd }).finished();
  const { status, output } = await start(['import', 'logs', 'logs/web.log'], { cwd }).finished();
  expect(status).toBe(0);
  expect(output).toContain('Left out logs/picture.png: it is not text.');
  expect(output).toMatch(
    /Imported 3 records from 2 files.*\n +Format +JSON lines \(2\), plain text \(1\)\n +Time +1999-01-02 03:00:00.000 to 1999-01-02 03:04:05.000\n.*--timezone/,
  );
  const link = new URL(/Link +(\S+)/.exec(output)[1]);
  expect(link.origin).toBe(lanner.url);
  const { records } = await lanner.api('logs', link.searchParams);
  expect(records.map(({ body, service }) => `${service} ${body}`)).toEqual([
    'web {"odd":1}',
    'web old',
    'web older',
  ]);
});

test('standard input is read as it comes', async () => {
  const program = start(['import', '-', '--service', 'piped']);
  program.child.stdin.write('ERROR: first\n');
  await expect.poll(() => lanner.bodiesOf('piped')).toEqual(['first']);
  program.child.stdin.end('last');
  expect(await program.exited).toBe(0);
  expect(await lanner.bodiesOf('piped')).toEqual(['first', 'last']);
});

test('a file that fails is named with the cause, and the others are imported', async () => {
  const lines = sequence(3000)
    .map((n) => `01/02/2024 10:00:00 INFO ${n}\n`)
    .join('');
  const cwd = folderWith({
    'unsure.log': lines,
    'late.log': `${lines}13/02/2024 10:00:00 INFO proof\n`,
    'cut.log.gz': gzipSync(sequence(3000).join('\n')).subarray(0, 3000),
    'a.zip': Buffer.from('PK\x03\x04'),
    'otlp.json': ['"soon"', '"1"']
      .map(
        (time) =>
          `{"resourceLogs":[{"scopeLogs":[{"logRecords":[{"timeUnixNano":${time},"eventName":"kept"}]}]}]}\n`,
      )
      .join(''),
  });
  const { status, output } = await start(['import', ...readdirSync(cwd)], { cwd }).finished();
  expect(status).toBe(1);
  for (const cause of [
    /unsure\.log: the date 01\/02\/2024 is ambiguous.*--date-order/,
    /cut\.log\.gz: its gzip is damaged or cut short/,
    /a\.zip: it is a zip archive\. Unpack/,
    /1 record not imported: .*timeUnixNano/,
  ])
    expect(output).toMatch(cause);
  expect((await lanner.records('service:late'))[0].time).toMatch(/^2024-02-01/);
  expect([await lanner.count('service:unsure'), await lanner.count('event:kept')]).toEqual([0, 1]);
  expect(await lanner.count('service:cut')).toBeGreaterThan(1000);
  expect(await start(['import', 'nothing.log']).finished()).toEqual({
    status: 2,
    output: 'error: There is no file or folder nothing.log.\n',
  });
});

test('--follow goes through renaming and emptying, and takes up new files, with each line once', async () => {
  const cwd = folderWith({ 'logs/app.log': 'a\nhalf' });
  const file = join(cwd, 'logs/app.log');
  const program = start(['import', 'logs', '--follow', '--service', 'followed'], { cwd });
  const shows = (...bodies) => expect.poll(() => lanner.bodiesOf('followed')).toEqual(bodies);
  await shows('a');
  appendFileSync(file, ' and half\n');
  await shows('a', 'half and half');
  renameSync(file, `${file}.1`);
  writeFileSync(file, '');
  appendFileSync(`${file}.1`, 'late\n');
  appendFileSync(file, 'b\n');
  await shows('a', 'half and half', 'late', 'b');
  writeFileSync(`${file}.2`, 'b\n');
  writeFileSync(file, 'longer than before\n');
  await shows('a', 'half and half', 'late', 'b', 'longer than before');
  writeFileSync(join(cwd, 'logs/other.log'), 'c\n');
  await until(() => lanner.count('service:followed body:c'));
  appendFileSync(file, 'last\n');
  expect(await program.stop('SIGINT')).toBe(0);
  expect(program.output).toContain('Imported 7 records from 2 files');
});

test('an import waits while it is told to retry, and stores each line once and in order', SLOW, async () => {
  const size = ['--stream-size', '3MB'];
  const full = await sandbox.up({ args: [...size, ...WITHOUT_STORE] });
  const cwd = folderWith({
    'big.log': sequence(30_000)
      .map((n) => `2024-01-02 03:04:05 INFO ${n} ${'x'.repeat(150)}\n`)
      .join(''),
  });
  const program = start(['import', 'big.log', '--url', full.url], { cwd });
  await until(() => /stream is full.*Waiting/.test(program.output));
  await sandbox.up({ args: [...full.serverFlags, ...size, '--roles', 'store'] });
  expect(await program.exited).toBe(0);
  expect((await full.records()).map(({ body }) => Number.parseInt(body, 10))).toEqual(sequence(30_000));
});

const CASES = JSON.parse(readFileSync(join(ROOT, 'cli/test/import-cases.json'), 'utf8'));

test('the logs of real programs give their records, times and levels, and are found by what they show', async () => {
  const cwd = folderWith(Object.fromEntries(CASES.map(({ file, text }) => [file, text])));
  const { output } = await start(['import', '.', '--year', '2025'], { cwd }).finished();
  const [ofImport] = /lanner\.import:\w+/.exec(output);
  for (const { name, file, expect: wanted } of CASES) {
    const ofFile = `${ofImport} log.file.name:"${file}"`;
    const records = wanted.records.map(({ time, bodyIncludes, ...others }) => ({
      ...others,
      ...(time && { time: expect.stringContaining(time.slice(0, -1)) }),
      ...(bodyIncludes && { body: expect.stringContaining(bodyIncludes) }),
    }));
    expect(await lanner.records(ofFile), name).toMatchObject(records);
    for (const { q, count } of wanted.queries)
      expect(await lanner.count(`${ofFile} (${q})`), `${name}: ${q}`).toBe(count);
  }
});

test('--dry-run shows how the first records would be read, as text, and needs no Lanner', async () => {
  const lines = sequence(50).map((n) => `2024-01-02 03:04:05 {W} ann: \x07low ${n}\nmore\n`);
  const cwd = folderWith({ 'own.log': lines.join(''), 'own.csv': 'message;n\na;1.500\n' });
  const dryRun = (...args) => start(['import', '--dry-run', '--data', 'none', ...args], { cwd }).finished();
  const { status, output } = await dryRun('own.log', '--pattern', '<time> {<level>} <user>: <message>');
  expect([status, output.match(/Record \d+, read as the pattern/g).length]).toEqual([0, 10]);
  expect(output).toMatch(
    /time +2024-01-02 03:04:05.000\n +level +warn\n +service +own\n +message +\S+low 0\n +more\n +attributes +user = "ann"\n.*Nothing was imported/s,
  );
  expect(output).not.toContain('\x07');
  expect((await dryRun('own.log', '--pattern', '<time> | <message>')).output).toContain(
    'No line fitted --pattern.',
  );
  expect((await dryRun('own.csv')).output).toMatch(
    /n = "1.500".*1.500 are ambiguous.*--decimal point or --decimal comma/s,
  );
  expect(await dryRun('own.log', '--pattern', '<time><level>')).toEqual({
    status: 2,
    output: 'error: --pattern has nothing between <time> and <level> to tell where one ends.\n',
  });
});

test('a number far down in a table says how its first ones are read', async () => {
  const cwd = folderWith({
    'far.csv': `message;n;total\nfirst;1.500;1\n${'filler;1;1\n'.repeat(7000)}last;1;2,5\n`,
  });
  expect(await start(['import', 'far.csv'], { cwd }).exited).toBe(0);
  expect(await lanner.count('service:far n:1500')).toBe(1);
});

const CORPUS = process.env.LOG_CORPUS;
const MONTHS = 'JanFebMarAprMayJunJulAugSepOctNovDec';
const iso = (y, m, d, clock) => `${y}-${String(m).padStart(2, '0')}-${String(d).padStart(2, '0')}T${clock}`;
const monthOf = (name) => MONTHS.indexOf(name) / 3 + 1;
const LOG4J = [
  /^(?:\S+ )??(\d{4})-(\d\d)-(\d\d) (\S{8})(?:[,.](\d{3}))?,? [-\d ]*(\w+)/,
  (m) => [iso(m[1], m[2], m[3], `${m[4]}.${m[5] ?? '000'}`), m[6]],
];

/** Loghub's files, each with a reading of its lines that shares nothing with the importer. */
const LOGHUB = {
  Apache: [
    /^\[\w+ (\w+) (\d+) (\S+) (\d+)\] \[(\w+)/,
    (m) => [iso(m[4], monthOf(m[1]), m[2], `${m[3]}.000`), m[5].replace('notice', 'info')],
  ],
  HDFS: [
    /^(..)(..)(..) (..)(..)(..) \d+ (\w+)/,
    (m) => [iso(`20${m[1]}`, m[2], m[3], `${m[4]}:${m[5]}:${m[6]}.000`), m[7]],
  ],
  Linux: [/^(\w+) +(\d+) (\S+)/, (m) => [iso(2005, monthOf(m[1]), m[2], `${m[3]}.000`), 'info']],
  Spark: [/^(..).(..).(..) (\S+) (\w+)/, (m) => [iso(`20${m[1]}`, m[2], m[3], `${m[4]}.000`), m[5]]],
  ...{ Hadoop: LOG4J, OpenStack: LOG4J, Windows: LOG4J, Zookeeper: LOG4J },
};

const hasLoghub = CORPUS && existsSync(join(CORPUS, 'Zookeeper.log'));
if (!hasLoghub)
  console.warn("SKIPPED: the import of real logs needs LOG_CORPUS to name a folder of Loghub's samples.");

test.skipIf(!hasLoghub)("each of Loghub's files gives 2,000 records with its times and levels", async () => {
  const paths = Object.keys(LOGHUB).map((name) => join(CORPUS, `${name}.log`));
  expect((await start(['import', ...paths, '--year', '2005']).finished()).output).toContain(
    'Imported 16,000 records',
  );
  for (const [name, [pattern, readLine]] of Object.entries(LOGHUB)) {
    const lines = readFileSync(join(CORPUS, `${name}.log`), 'utf8')
      .trim()
      .split('\n');
    const expected = lines
      .map((line) => readLine(pattern.exec(line)))
      .map(([time, level]) => `${time} ${level.toLowerCase().replace('warning', 'warn')}`);
    const records = (await lanner.records(`service:${name}`)).sort((a, b) => (a.id < b.id ? -1 : 1));
    expect(records.map(({ time, level }) => `${time.slice(0, 23)} ${level}`)).toEqual(expected);
    expect(records.filter(({ body }, number) => !lines[number].trimEnd().endsWith(body))).toEqual([]);
  }
});

test.skipIf(!hasTools('script'))('at a terminal, import shows its progress', async () => {
  const importing = atTerminal(sandbox, lanner, '(echo a; read x </dev/tty) | "$NODE" "$COMMAND" import -');
  await until(() => importing.output.includes('1 record  '));
  importing.child.stdin.write('\r');
  expect(await importing.exited).toBe(0);
});
