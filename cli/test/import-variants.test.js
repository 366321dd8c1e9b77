// Files as people really have them.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../test/support/arbitrary-otlp.js';
import { serviceAfter } from '../src/import/sources.ts';
import { read } from './read.js';

const EXPECTED = [
  { time: '2024-01-02T03:04:05', level: 'warn', body: 'Größe “5 €”' },
  { time: '2024-01-13T15:00:00', level: 'info', body: 'done' },
];

const utf16 = (text) => Buffer.from(text, 'utf16le');
const windows1252 = (text) =>
  Buffer.from(
    text.replace(/[€“”]/g, (sign) => ({ '€': '\x80', '“': '\x93', '”': '\x94' })[sign]),
    'latin1',
  );

describe.each([
  ['text', '2024-01-02 03:04:05 WARN Größe “5 €”\n2024-01-13 15:00:00 INFO done\n'],
  [
    'JSON',
    '{"time":1704164645,"level":"warn","msg":"Größe “5 €”"}\n{"time":1705158000,"level":"info","msg":"done"}\n',
  ],
  ['CSV', 'time,level,message\n2024-01-02 03:04:05,warn,Größe “5 €”\n2024-01-13 15:00:00,info,done\n'],
])('%s', (_, clean) => {
  test.each([
    ['as it is', (text) => text],
    ['with a byte-order mark and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['with CR alone, and no last one', (text) => text.trimEnd().replaceAll('\n', '\r')],
    ['with blank lines', (text) => `\n${text.replaceAll('\n', '\n \n')}`],
    ['with colours', (text) => text.replace(/^.+$/gm, '\x1b[1;33m$&\x1b[0m')],
    ['from PowerShell', (text) => utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`)],
    ['in big-endian UTF-16 without a mark', (text) => utf16(text).swap16()],
    ['in Windows-1252', windows1252],
    [
      'in two members of gzip',
      (text) => Buffer.concat([gzipSync(text.slice(0, 20)), gzipSync(text.slice(20))]),
    ],
  ])('%s', async (_, save) => {
    expect(await read(save(clean))).toEqual(EXPECTED);
    expect(await read(save(clean), { chunkBytes: 3 })).toEqual(EXPECTED);
  });
});

test.each([
  ['semicolons and decimal commas', 'Time;Level;Message;Load\n02.01.2024 03:04:05;WARN;a, b;1.234,5\n;;;\n'],
  [
    'a title, and a header in capitals',
    'Server log, January\n\nTIMESTAMP , SEVERITY , MSG , LOAD\n1704164645000,warning,"a, b",1234.5\n',
  ],
  [
    'tabs, and the date and time apart',
    'date\ttime\tlevel\tmessage\tload\n2024-01-02\t03:04:05\twarn\ta, b\t1234,5\n',
  ],
  [
    'a separator line, and a number of days',
    'sep=|\ntime|level|message|load\n45293.127835648146|warn|a, b|1234.5\n',
  ],
  [
    'a time column by any name, and commas in the last',
    'when,level,load,message\n2024-01-02T03:04:05Z,warn,"1,234.5",a, b\n',
  ],
])('a table with %s', async (_, text) => {
  expect(await read(text)).toEqual([
    { time: '2024-01-02T03:04:05', level: 'warn', body: 'a, b', load: 1234.5 },
  ]);
});

test("a table's cell may have lines and quotes, and a row that is none costs only itself", async () => {
  const text =
    'level,message,n\nerror,"a\n\n""b""",1\nnot a row\nwarn,"open,2\nlevel,message,n\ninfo,5" nail,3\n';
  expect(await read(text.replace('5" nail', '5 nail'))).toEqual([
    { level: 'error', body: 'a\n\n"b"', n: 1 },
    { body: 'not a row' },
    { level: 'warn', body: '"open', n: 2 },
    { level: 'info', body: '5 nail', n: 3 },
  ]);
  expect(await read('x;y\n1;2,5\n', { path: 'a.csv' })).toEqual([{ body: 'x=1 y=2.5', x: 1, y: 2.5 }]);
  expect(await read('Hello, time\nto go\n')).toEqual([{ body: 'Hello, time' }, { body: 'to go' }]);
});

const timesIn = async (stamps, flags) =>
  (await read(stamps.map((stamp) => `${stamp} INFO x\n`).join(''), flags)).map(({ time }) => time);

test.each([
  [['01/02/2024 10:00:00', '13/02/2024 10:00:00'], {}, ['2024-02-01T10:00:00', '2024-02-13T10:00:00']],
  [['01/02/2024 12:30 AM', '1/13/2024 12:30 PM'], {}, ['2024-01-02T00:30:00', '2024-01-13T12:30:00']],
  [['01/02/2024 10:00:00'], { dateOrder: 'DMY' }, ['2024-02-01T10:00:00']],
  [['01/02/03 10:00:00'], { dateOrder: 'ymd' }, ['2001-02-03T10:00:00']],
  [['02/02/2024 10:00:00'], {}, ['2024-02-02T10:00:00']],
  [['Feb 29 10:00:00', 'Mar 12 10:00:00'], {}, ['2024-02-29T10:00:00', '2023-03-12T10:00:00']],
  [
    ['Dec 31 23:59:59', 'Jan  1 00:00:00', 'Dec 31 23:59:58'],
    { year: '2005' },
    ['2005-12-31T23:59:59', '2006-01-01T00:00:00', '2005-12-31T23:59:58'],
  ],
  [
    ['2024-01-02 12:00:00', '2024-07-02 12:00:00', '2024-07-02 12:00:00Z'],
    { timezone: 'Europe/Berlin' },
    ['2024-01-02T11:00:00', '2024-07-02T10:00:00', '2024-07-02T12:00:00'],
  ],
  [
    ['2024-11-03 01:30:00', '2024-11-03 02:00:00', '2024-03-10 03:00:00'],
    { timezone: 'America/New_York' },
    ['2024-11-03T05:30:00', '2024-11-03T07:00:00', '2024-03-10T07:00:00'],
  ],
  [['2024-01-02 12:00:00'], { timezone: '+05:30' }, ['2024-01-02T06:30:00']],
  [
    ['1704164645', '1704164645500', '1704164645500000', '1704164645500000001', '1704164645.5'],
    {},
    ['', '.5', '.5', '.500000001', '.5'].map((end) => `2024-01-02T03:04:05${end}`),
  ],
])('%j with %j', async (stamps, flags, expected) => {
  expect(await timesIn(stamps, flags)).toEqual(expected);
});

test('a date that could be read two ways is an error that names the flag', async () => {
  await expect(timesIn(['01/02/2024 10:00:00'])).rejects.toThrow(
    /01\/02\/2024 is ambiguous.*--date-order dmy or --date-order mdy/,
  );
  await expect(read('date,message\n03-04-2024,x\n')).rejects.toThrow('--date-order');
});

test('another code page can be named, and a stray byte spoils only itself', async () => {
  expect(await read(Buffer.of(0xe4, 0xe0), { encoding: 'windows-1251' })).toEqual([{ body: 'да' }]);
  expect(await read(Buffer.concat([Buffer.from('日本 '), Buffer.of(0xe9)]))).toEqual([{ body: '日本 é' }]);
});

test('text of any kind loses no word, and is the same in pieces of any size', async () => {
  const part = fc.oneof(
    fc.constantFrom(
      '\n',
      '\r\n',
      ' ',
      '\t',
      '"',
      '=',
      '[',
      ']',
      '{',
      '}',
      ':',
      '12:00:01',
      'WARN',
      '2024-01-02 ',
      '  at ',
      '<3>',
      'é',
    ),
    fc.nat().map((n) => ` w${n}w `),
  );
  const padding = `${'filler '.repeat(10_000)}\n`;
  for (const parts of fc.sample(fc.array(part, { maxLength: 40 }), seeded(40))) {
    const records = await read(padding + parts.join(''));
    const all = JSON.stringify(records.slice(1)) + records[0].body.slice(69_000);
    expect(parts.filter((word) => word.includes('w') && !all.includes(word.trim()))).toEqual([]);
    expect(await read(padding + parts.join(''), { chunkBytes: 70_000 + parts.length })).toEqual(records);
  }
});

test.each([
  ['/var/log/nginx/access.log.2.gz', 'access'],
  ['app-2024-01-02.jsonl', 'app-2024-01-02'],
  ['syslog.1', 'syslog'],
  ['app.log-2024-01-02.gz', 'app'],
  [`run${'-1'.repeat(50)}.log`, `run${'-1'.repeat(50)}`],
  ['-', 'stdin'],
  ['.log', '.log'],
])('%s is the service %s', (path, service) => {
  expect(serviceAfter(path)).toBe(service);
});

test('no-break spaces, as a web page leaves them, part the time and the level too', async () => {
  expect(await read('2024-01-02\u00a003:04:05\u00a0WARN\u00a05\u00a0€\n')).toEqual([
    { time: '2024-01-02T03:04:05', level: 'warn', body: '5\u00a0€' },
  ]);
});

test("a spreadsheet's exponent is a number, and a hash that looks like one is not", async () => {
  const records = await read('time,message,load,commit\n2024-01-02 03:04:05,a,1.25E+01,1e5\n');
  expect(records).toMatchObject([{ load: 12.5, commit: '1e5' }]);
});

test.each([
  [';', ['1.500', '2.300,75'], {}, [1500, 2300.75]],
  [';', ['1,500', '9,5'], {}, [1.5, 9.5]],
  [';', ['1.500', '0.25'], {}, [1.5, 0.25]],
  [';', ['1,500', '1,234.5'], {}, [1500, 1234.5]],
  [';', ['1.234.567', '1 234,5'], {}, [1_234_567, 1234.5]],
  [';', ['1\u00a0200', "-1'200"], {}, [1200, -1200]],
  [';', ['192.168.100.200', '-0,5'], {}, ['192.168.100.200', -0.5]],
  [';', ['1.500', '2,500'], { decimal: 'comma' }, [1500, 2.5]],
  [';', ['1.500', '2,500'], { decimal: 'point' }, [1.5, 2500]],
  [';', ['1.500', '12'], {}, ['1.500', 12]],
  ['\t', ['1.500', '12'], {}, [1.5, 12]],
  ['\t', ['1.500', '2,5'], {}, [1500, 2.5]],
  [',', ['"1,500"', '12'], {}, ['1,500', 12]],
])('between %j, the numbers %j with %j are %j', async (separator, cells, flags, expected) => {
  const notes = new Set();
  const text = [
    ['message', 'a', 'b'],
    ['x', ...cells],
  ]
    .map((row) => `${row.join(separator)}\n`)
    .join('');
  const [{ a, b }] = await read(text, { path: 'a.csv', notes, ...flags });
  expect([a, b]).toEqual(expected);
  expect([...notes].join().includes('--decimal')).toBe(/^1[.,]500$/.test(a) && typeof a === 'string');
});

test("a column's own numbers count before those of the others", async () => {
  const records = await read('message;version;items\na;1.100;1.500\nb;1.2;2,5\n');
  expect(records[0]).toMatchObject({ version: 1.1, items: 1500 });
});
