// One event in each format, as its maker writes it, with `message` as its message.
import { expect } from 'vitest';

export const T = '2024-01-02T03:04:05';
const D = '2024-01-02 03:04:05';

/** The line, and what its record must have beside the time and the message. Nearly all are warnings. */
export const FORMATS = {
  klog: [
    (m) => `W0102 03:04:05.000000    7 a.go:8] "${m}" pod="shop/cart" n=2`,
    { source: 'a.go:8', pod: 'shop/cart', n: 2 },
  ],
  'glog with a year': [(m) => `W20240102 03:04:05.000000 7 a.cc:8] ${m}`, { thread: 7 }],
  '.NET on one line': [(m) => `${D} warn: Shop.Orders[14] ${m}`, { category: 'Shop.Orders', event_id: 14 }],
  '.NET': [(m) => `${D} warn: Shop.Orders[0]\n      ${m}`, { category: 'Shop.Orders' }],
  '.NET as JSON': [
    (m) => `{"Timestamp":"${T}Z","EventId":0,"LogLevel":"Warning","Message":"${m}"}`,
    { EventId: 0 },
  ],
  "Serilog's file": [(m) => `2024-01-02 04:04:05.000 +01:00 [WRN] ${m}`, {}],
  "Serilog's JSON": [
    (m) =>
      `{"Timestamp":"${T}Z","Level":"Warning","MessageTemplate":"{What:l} {{{N,3}}}","Properties":{"What":"${m}","N":2}}`,
    { body: expect.stringMatching(/ \{2\}$/), message_template: '{What:l} {{{N,3}}}' },
  ],
  NLog: [(m) => `${D}.0000|WARN|Shop.Orders|${m}`, {}],
  Rails: [(m) => `W, [${T}.000000 #12]  WARN -- : [f00d] ${m}`, { pid: 12 }],
  Laravel: [
    (m) => `[${D}] production.WARNING: ${m} {"id":4} {"ip":"::1"}`,
    { channel: 'production', id: 4, ip: '::1' },
  ],
  "Monolog's JSON": [
    (m) =>
      `{"message":"${m}","context":{},"level":300,"level_name":"WARNING","channel":"app","datetime":"${T}+00:00"}`,
    {},
  ],
  Python: [(m) => `${D},000:WARNING:shop:${m}`, {}],
  Celery: [(m) => `[${D},000: WARNING/MainProcess] ${m}`, { process: 'MainProcess' }],
  gunicorn: [(m) => `[${D} +0000] [7] [WARNING] ${m}`, { context: '[7]' }],
  loguru: [
    (m) =>
      `{"text":"x\\n","record":{"level":{"name":"WARNING"},"message":"${m}","time":{"repr":"${D}+00:00"}}}`,
    {},
  ],
  structlog: [(m) => `{"event":"${m}","level":"warning","timestamp":"${T}Z"}`, {}],
  'java.util.logging': [
    (m) => `Jan 02, 2024 3:04:05 AM shop.Cart save\nWARNING: ${m}`,
    { class: 'shop.Cart', method: 'save' },
  ],
  Log4j2: [
    (m) => `{"instant":{"epochSecond":1704164645,"nanoOfSecond":0},"level":"WARN","message":"${m}"}`,
    {},
  ],
  tracing: [(m) => `${T}.000000Z  WARN req{id=1}: shop::cart: ${m} tries=3`, { tries: 3 }],
  "tracing's JSON": [
    (m) => `{"timestamp":"${T}Z","level":"WARN","fields":{"message":"${m}","n":1}}`,
    { fields: { n: 1 } },
  ],
  env_logger: [(m) => `[${T}Z WARN  shop::cart] ${m}`, { target: 'shop::cart' }],
  zap: [(m) => `${T}.000Z\tWARN\tmain.go:9\t${m}\t{"port": 80}`, { port: 80 }],
  'zap for production': [(m) => `1.704164645e+09\twarn\t${m}`, {}],
  slog: [(m) => `2024/01/02 03:04:05 WARN ${m} err="no route"`, { err: 'no route' }],
  "slog's text": [(m) => `time=${T}.000Z level=WARN+1 msg="${m}" a.b=1`, { 'a.b': 1 }],
  'logfmt without quotes': [
    (m) => `time=${T}Z level=warn msg=${m.replaceAll('=', ' ')} err=no route`,
    { err: 'no route', body: expect.any(String) },
  ],
  logrus: [(m) => `WARN[${T}Z] ${m}                  a="b c"`, { a: 'b c' }],
  Grafana: [(m) => `logger=db t=${T}Z level=warn msg="${m}"`, { logger: 'db' }],
  MongoDB: [
    (m) => `{"t":{"$date":"${T}.000+00:00"},"s":"W","c":"NETWORK","id":1,"ctx":"conn1","msg":"${m}"}`,
    { c: 'NETWORK' },
  ],
  'MongoDB as text': [(m) => `${T}.000+0000 W  NETWORK  [conn1] ${m}`, { component: 'NETWORK' }],
  Redis: [(m) => `1:M 02 Jan 2024 03:04:05.000 # ${m}`, { pid: 1, role: 'M' }],
  MySQL: [(m) => `${T}.000000Z 0 [Warning] [MY-010068] [Server] ${m}`, {}],
  Postgres: [(m) => `${D}.000 UTC [31] WARNING:  ${m}`, {}],
  Envoy: [(m) => `[${D}.000][1][warning][main] [server.cc:9] ${m}`, {}],
  Lambda: [(m) => `[WARNING]\t${T}.000Z\t8f5c\t${m}`, {}],
  'GitHub Actions': [(m) => `${T}.0000000Z ##[warning]${m}`, {}],
  ECS: [
    (m) => `{"@timestamp":"${T}Z","log":{"level":"warn"},"message":"${m}","ecs":{}}`,
    { log: { level: 'warn' } },
  ],
  GELF: [(m) => `{"version":"1.1","short_message":"${m}","timestamp":1704164645,"level":4}`, {}],
  'Google Cloud': [
    (m) =>
      `{"insertId":"a","logName":"b","timestamp":"${T}Z","severity":"WARNING","jsonPayload":{"message":"${m}"}}`,
    {},
  ],
  'bytes as a message': [(m) => JSON.stringify({ time: `${T}Z`, level: 'W', msg: Buffer.from(m) }), {}],
  syslog: [(m) => `<12>Jan  2 03:04:05 web cron: ${m}`, { host: 'web', app: 'cron' }],
};

const json = JSON.stringify;

/** What each wrapper makes of one line. */
export const WRAPPERS = {
  Compose: (line) => `api-1  | ${line}`,
  'kubectl --timestamps': (line) => `${T}.000000000Z ${line}`,
  'kubectl --prefix': (line) => `[pod/cart-0/api] ${line}`,
  'gh run view': (line) => `test\tRun it\t${T}.0000000Z ${line}`,
  GitLab: (line) => `${T}.000000Z 01O ${line}`,
  syslog: (line) => `${T}+00:00 web app[7]: ${line}`,
  journald: (line) =>
    json({ __REALTIME_TIMESTAMP: '1704164645000000', PRIORITY: '6', _PID: '7', MESSAGE: line }),
  Docker: (line) => json({ log: `${line}\n`, stream: 'stderr', time: `${T}Z` }),
  CRI: (line) => `${T}.000000000Z stdout F ${line}`,
};

export const wrap = (text, wrappers) =>
  text
    .split('\n')
    .map((line) => `${wrappers.reduceRight((inner, wrapper) => wrapper(inner), line)}\n`)
    .join('');
