import { expect, test } from 'vitest';
import { logRecord, logsRequest } from '../../test/support/otlp.js';
import { parseQuery } from '../src/query/parse.ts';
import { prepare, search } from './pipeline.js';

const matches = (q, record, resource) =>
  search(prepare(logsRequest('shop', [record], resource)).messages, q).length === 1;

test.each([
  ['timeout', 'Read TIMEOUT.', true],
  ['timeout', 'timeouts', false],
  ['timeout', 'read_timeout=5', true],
  ['"connection reset"', 'a Connection Reset by peer', true],
  ['"connection reset"', 'connection was reset', false],
  ['"connection reset"', 'reconnection reset', false],
  ['time*', 'a timeout', true],
  ['time*', 'uptime', false],
  ['*out', 'timeout now', true],
  ['*out', 'outer', false],
  ['*imeou*', 'TIMEOUT', true],
  ['conn*peer', 'connection reset by peer', true],
  ['"time*"', 'timeout', false],
  ['"time*"', 'time* here', true],
  ['"took "*" ms"', 'it took 5 ms', true],
  ['"took "*" ms"', 'it took 5ms', false],
  ['body:*" 2*3 "*', 'is 2*3 six', true],
  ['body:"is "*', 'this is six', false],
  ['a b', 'b then a', true],
  ['a AND b', 'a alone', false],
  ['a OR b', 'b', true],
  ['a or b', 'a b', false],
  ['a OR b c', 'a', true],
  ['(a OR b) c', 'a', false],
  ['-a', 'b', true],
  ['NOT a b', 'a b', false],
  ['NOT(a OR b)', 'c', true],
  ['NOT NOT a', 'a', true],
  ['-"a b"', 'a b', false],
  ['ORDER', 'order', true],
  ['"OR"', 'this or that', true],
  ['ÉCOLE', 'une école', true],
  ['cole', 'une école', false],
  ['ΟΔΟΣ', 'η οδος', true],
  ['istanbul', 'İstanbul', true],
  ['接続', 'データベース接続エラー', true],
  ['error', '接続error発生', true],
  ['ผิดพลาด', 'เกิดข้อผิดพลาดขึ้น', true],
  ['warning', '⚠️warning', true],
  ['𝐚', '𝐚𝐛', false],
  ['https://a.example/b', 'GET https://a.example/b?c', true],
  ['https://a.example/b', 'GET https://a.example/bc', false],
  ['12:30:01', 'at 12:30:01.5', true],
  ['10.0.0.1', 'from 10.0.0.1:80', true],
  ['10.0.0.1', 'from 10.0.0.12', false],
  ['Error: boom', 'Error: boom', true],
  ['sshd(pam_unix)[19939]:', 'combo sshd(pam_unix)[19939]: failed', true],
  ['(init(a, b) OR x)', 'init(a, b)', true],
  ['--verbose', 'ran with --verbose', true],
  ['a - b', 'a - b', true],
  ['C:\\Windows\\x.dll', 'in c:\\windows\\x.dll', true],
  ['"say \\"hi\\""', 'say "hi"', true],
  ['fe80::1', 'to fe80::1', true],
  ['aa:bb:cc:dd:ee:ff', 'mac AA:BB:CC:DD:EE:FF', true],
  ['src/main.ts:12:5', 'at src/main.ts:12:5', true],
  ['ann@a.example:22', 'ssh ann@a.example:22', true],
  ['100%', 'at 100% now', true],
  ['a.c', 'abc', false],
  ['error', '\x1b[1;31mERROR\x1b[0m', true],
  ['31merror', '\x1b[31mERROR\x1b[0m', true],
  ['"a timeout"', 'a \x1b[01;31m\x1b[Ktime\x1b[m\x1b[Kout', true],
  ['out', 'time\x1b[0mouts', false],
  ['ok', '\x1b(B\x1b[mok', true],
  ['"see docs"', 'see \x1b]8;;https://a.example\x1b\\docs\x1b]8;;\x1b\\', true],
  ['"\x1b[31m"', 'plain', false],
  ['timeout', '{"msg":"failed:\\ntimeout"}', true],
  ['timeout', 'failed:\\ttimeout', true],
  ['timeout', '{"log":"{\\"msg\\":\\"a\\\\ntimeout\\"}"}', true],
  ['debug', '{"msg":"\\u001b[32mDEBUG\\u001b[0;39m"}', true],
  ['debug', 'msg="\\x1b[32mDEBUG"', true],
  ['ошибка', '"\\u041e\\u0448\\u0438\\u0431\\u043a\\u0430"', true],
  ['😀', '"\\ud83d\\ude00"', true],
  ['<b>', '"\\u003cb\\u003e"', true],
  ['/api/users', '{"path":"\\/api\\/users"}', true],
  ['"say \\"hi\\""', '{"msg":"say \\"hi\\""}', true],
  ['new', 'C:\\temp\\new', true],
  ['C:\\temp\\new', '{"path":"C:\\\\temp\\\\new"}', true],
  ['"C:\\temp\\new dir"', '\x1b[1mC:\\temp\\new\x1b[0m dir', true],
  ['emp', 'C:\\temp\\new', false],
  ['r\u00e9sum\u00e9', 'RE\u0301SUME\u0301.pdf', true],
  ['re\u0301sume\u0301', 'r\u00e9sum\u00e9.pdf', true],
  ['resume', 'r\u00e9sum\u00e9.pdf', false],
  ['오류', '오류 발생'.normalize('NFD'), true],
  ['"10 MB"', '10\u00a0MB', true],
  ['"10\u202fMB"', '10 MB', true],
  ['timeout', 'time\u00adout', true],
  ['"\u200b"', 'plain', false],
  ['body:"card refused"', '\x1b[31mcard\u00a0refused\x1b[0m', true],
  ['body.user.id:7 user.id:7', '{"user":{"id":7}}', true],
  ['body.a.b-c:1 "{Format}":x', '{"a.b-c":1,"{Format}":"x"}', true],
  ['tags:(red AND blue) n:>5', ' {"tags": ["red", "blue"], "n": 6}\n', true],
  ['id:9007199254740993 -id:9007199254740992', '{"id":9007199254740993}', true],
  ['a:1e-7', '{"a":0.0000001}', true],
  ['a:70', '{"a":7e1}', true],
  ['a:42', '{"a":41.99999999999999999}', true],
  ['a:1e21', '{"a":1000000000000000000000}', true],
  ['a:ok', '{"a":"\\u006f\\u006b"}', true],
  ['größe:1', '{"gr\\u00f6\\u00dfe":1}', true],
  ['msg:"disk full" status:>=500', 'level=warn msg="disk full" status=503', true],
  ['trace_id:abc event:login', '{"trace_id":"abc","event":"login"}', true],
  ['service:cart', '{"service":"cart"}', false],
  ['body.service:cart', '{"service":"cart"}', true],
  ['user:*', '{"user":7', false],
  ['user:*', 'login failed for user=7', false],
  ['constructor:*', '{"a":1}', false],
  ['__proto__.a:1', '{"__proto__":{"a":1}}', true],
  ['level:error', '{"level":50,"msg":"x"}', true],
  ['level:warn', 'level=warning msg=x', true],
  ['level:info', '{"msg":"no error here"}', true],
  ['*', '', true],
  ['  ', 'anything', true],
])('%s on the body %j gives %s', (q, body, expected) => {
  expect(matches(q, logRecord(body))).toBe(expected);
});

const ORDER = logRecord(
  'payment failed',
  {
    route: '/api/Orders',
    status: 503,
    as_text: '15',
    duration_ms: 12.5,
    big: 9007199254740993n,
    cached: false,
    empty: null,
    blank: '',
    nan: NaN,
    raw: Buffer.from('hi'),
    'http.method': 'GET',
    'my key': 'x y',
    region: 'own',
    level: 'custom',
    order: { id: 7, 'ship.to': { city: 'Oslo' }, lines: [{ sku: 'a1' }, { sku: 'b2' }] },
    tags: ['red', ['nested'], 3],
  },
  { severityNumber: 17, traceId: 'AB'.repeat(16), spanId: 'cd'.repeat(8), eventName: 'shop.paid' },
);

test.each([
  ['service:shop', true],
  ['service:SHOP', true],
  ['service:sho', false],
  ['shop', true],
  ['route:/api/*', true],
  ['route:/api', false],
  ['route:"/api/*"', false],
  ['route:*ders', true],
  ['ROUTE:*', false],
  ['orders', true],
  ['route', false],
  ['oslo', true],
  ['503', true],
  ['12.5', true],
  ['nan', true],
  ['status:503', true],
  ['status:5*', true],
  ['status:>=500', true],
  ['status:>503', false],
  ['status:>= 503', true],
  ['status:<1e3', true],
  ['status:(-5 OR 503)', true],
  ['status:(>=500 AND <503)', false],
  ['as_text:[10 TO 20]', true],
  ['route:>0', false],
  ['duration_ms:12.50', true],
  ['duration_ms:[10 TO 12.5]', true],
  ['duration_ms:[10 TO 12.5}', false],
  ['duration_ms:[* TO 13]', true],
  ['big:9007199254740993', true],
  ['big:9007199254740992', false],
  ['big:>9007199254740992', true],
  ['cached:FALSE', true],
  ['nan:NaN', true],
  ['nan:>0 OR nan:<=0', false],
  ['raw:aGk=', true],
  ['empty:*', true],
  ['blank:""', true],
  ['missing:*', false],
  ['-missing:1', true],
  ['-missing:>1', true],
  ['http.method:get', true],
  ['"my key":"X Y"', true],
  ['order:*', true],
  ['order:7', false],
  ['order.id:7', true],
  ['order.ship.to.city:oslo', true],
  ['order.lines.sku:b2', true],
  ['tags:red tags:nested tags:3', true],
  ['tags:(blue OR red)', true],
  ['tags:(red -nested)', false],
  ['level:error', true],
  ['level:ERR', true],
  ['level:>=warning', true],
  ['level:>error', false],
  ['level:critical', false],
  ['level:(warn OR error)', true],
  ['level:[debug TO warn]', false],
  ['level:*', true],
  ['attributes.level:custom', true],
  ['body:payment', false],
  ['body:payment*', true],
  ['body:"Payment failed"', true],
  [`trace_id:${'Ab'.repeat(16)}`, true],
  ['ab'.repeat(16), true],
  ['abab', false],
  ['span_id:cdcd*', true],
  ['event:shop.paid', true],
  ['scope:*', false],
  ['host.name:web1', true],
  ['web1', false],
  ['attributes.host.name:*', false],
  ['region:own', true],
  ['region:shared', false],
  ['resource.region:shared', true],
  ['service.name:shop', true],
  ['__proto__:* OR constructor:*', false],
])('%s on a full record gives %s', (q, expected) => {
  expect(matches(q, ORDER, { 'host.name': 'web1', region: 'shared' })).toBe(expected);
});

test('a bare name goes to the attributes, then the resource, then the body', () => {
  const record = logRecord('{"a":"body","b":"body","c":"body"}', { a: 'attribute' });
  const found = (q) => matches(q, record, { a: 'resource', b: 'resource' });
  expect(['a:attribute b:resource c:body body.a:body', 'a:body OR b:body'].map(found)).toEqual([true, false]);
});

test.each(['resource', 'attributes', 'scope', 'body'])(
  'an attribute named %s is reached by its name',
  (name) => {
    expect(matches(`${name}.labels.app:cart`, logRecord('x', { [name]: { labels: { app: 'cart' } } }))).toBe(
      true,
    );
    expect(matches(`${name}.app:cart`, logRecord('x', { [`${name}.app`]: 'cart' }))).toBe(true);
  },
);

test.each([
  [{}, 'error'],
  [{ severityText: 'unspecified' }, 'error'],
  [{ severityNumber: 9 }, 'info'],
  [{ severityText: 'DEBUG' }, 'debug'],
])('with the severity %j, a body that says error gives the level %s', (severity, level) => {
  const body = '{"level":"error","msg":"half \\ud800"}';
  const { messages } = prepare(logsRequest('shop', [logRecord(body, {}, severity)]));
  expect(search(messages, `level:${level}`)).toMatchObject([
    {
      level,
      body,
      bodyFields: { level: 'error' },
      bodyMessage: 'half \ufffd',
      severityNumber: severity.severityNumber ?? 0,
    },
  ]);
});

test('a body that is nested without end is still stored and found', () => {
  const body = `{"@t":"2025-01-01T00:00:00Z","@mt":"deep {a}","a":${'['.repeat(100_000)}${']'.repeat(100_000)}}`;
  expect(matches('deep', logRecord(body))).toBe(true);
});

test('a body that is a map is searched by its values, and by path', () => {
  const record = logRecord({ page: { title: 'Free stuff' }, type: 0 });
  expect(['stuff', 'body.type:0', 'body.page.title:free*', 'title'].map((q) => matches(q, record))).toEqual([
    true,
    true,
    true,
    false,
  ]);
});

test.each([
  ['a "b c', 2, /quote is never closed/],
  ['a (b c', 2, /parenthesis is never closed/],
  ['a b) c', 3, /never opened/],
  [')', 0, /never opened/],
  ['()', 1, /Expected something/],
  ['a OR', 4, /Expected something/],
  ['a AND AND b', 6, /AND needs something before it/],
  ['OR a', 0, /OR needs something before it/],
  ['NOT', 3, /Expected something/],
  ['status:>abc', 8, /Expected a number, but found "abc"/],
  ['status:>=', 9, /Expected a number/],
  ['n:[1 to 2]', 5, /Expected TO/],
  ['n:[1 TO 2', 9, /Expected ]/],
  ['n:[1 TO', 7, /Expected a number/],
  ['n:[a TO 2]', 3, /Expected a number/],
  ['level:loud', 6, /"loud" is not a level/],
  ['level:(warn OR', 14, /Expected something/],
  ['('.repeat(40), 32, /nested more than 32/],
  ['a'.repeat(5000), 4096, /longer than 4096/],
])('error %#: %s', (q, position, message) => {
  expect(() => parseQuery(q)).toThrow(
    expect.objectContaining({ position, message: expect.stringMatching(message) }),
  );
});

test('a pattern of many wildcards finishes on a text that it almost matches', () => {
  const record = logRecord('a'.repeat(100_000));
  expect(matches(`${'*a'.repeat(1000)}*b*`, record) || matches(`body:${'*a'.repeat(1000)}*b`, record)).toBe(
    false,
  );
});
