import { spawnSync } from 'node:child_process';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Logger } from '../dist/index.js';
import { readTarget } from '../src/platform/node/environment.ts';
import { findLocalEndpoint } from '../src/platform/node/local-instance.ts';
import { startCollector, stoppedCollector } from './fixtures/collector.js';
import { scratchFolder, startLogging, startProgram } from './fixtures/program.js';

const DELIVER = `log.info('a'); await log.flush(60_000);`;
const BASE = 'OTEL_EXPORTER_OTLP_ENDPOINT';
const LOGS = 'OTEL_EXPORTER_OTLP_LOGS_ENDPOINT';

function announce(folder, instance) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'instance.json'), JSON.stringify({ pid: process.pid, ...instance }));
  return join(folder, 'instance.json');
}

test.each([
  [{ endpoint: 'localhost:4318' }, 'endpoint'],
  [{ token: 'a\r\nx-injected: 1' }, 'token'],
  [{ console: true }, 'console'],
  [{ format: 'pretty' }, 'format'],
  [{ mode: 'test' }, 'mode'],
  [{ level: 'toString' }, 'level'],
  [{ queueSize: 0 }, 'queueSize'],
  [{ queueSize: 1.5 }, 'queueSize'],
  [{ overflow: 'wait' }, 'overflow'],
  [{ levle: 'info' }, 'levle'],
])('%j fails at construction and names the option', (options, name) => {
  expect(() => new Logger('app', { mode: 'ut', ...options })).toThrow(`option "${name}"`);
});

test('a logger needs a name', () => {
  expect(() => new Logger('', { mode: 'ut' })).toThrow('name');
});

test.each([
  ['OTEL_EXPORTER_OTLP_PROTOCOL', 'http'],
  ['OTEL_EXPORTER_OTLP_LOGS_PROTOCOL', 'thrift'],
  ['OTEL_EXPORTER_OTLP_COMPRESSION', 'zstd'],
  ['OTEL_EXPORTER_OTLP_TIMEOUT', '10s'],
  ['OTEL_EXPORTER_OTLP_LOGS_TIMEOUT', '-1'],
  ['OTEL_EXPORTER_OTLP_HEADERS', 'Authorization: Bearer x'],
  ['OTEL_EXPORTER_OTLP_HEADERS', 'a b=c'],
  ['OTEL_EXPORTER_OTLP_LOGS_HEADERS', 'connection=close'],
  ['OTEL_EXPORTER_OTLP_CERTIFICATE', 'no-such-file.pem'],
  ['OTEL_EXPORTER_OTLP_CLIENT_KEY', 'key-without-certificate.pem'],
  ['OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE', 'certificate-without-key.pem'],
  ['OTEL_RESOURCE_ATTRIBUTES', 'team=a,b'],
  ['OTEL_SDK_DISABLED', '1'],
  [BASE, '127.0.0.1:1'],
  [LOGS, 'unix:///collector.sock', 'grpc'],
  ['OTEL_EXPORTER_OTLP_INSECURE', 'yes', 'grpc'],
])('%s=%s fails at construction and names the variable', (name, value, protocol = '') => {
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv('LANNER_ENDPOINT', '');
  vi.stubEnv('OTEL_EXPORTER_OTLP_PROTOCOL', protocol);
  vi.stubEnv(name, value);
  const failure = { code: 'LANNER_INVALID_OPTION', message: expect.stringContaining(name) };
  expect(() => new Logger('app', { dashboard: false })).toThrow(expect.objectContaining(failure));
});

test.each([
  ['collector', {}, 'https://collector:4317'],
  ['collector:9', { OTEL_EXPORTER_OTLP_INSECURE: 'TRUE' }, 'http://collector:9'],
  ['dns:///[::1]:9', { OTEL_EXPORTER_OTLP_LOGS_INSECURE: 'true' }, 'http://[::1]:9'],
  ['https://collector/v1/logs', { OTEL_EXPORTER_OTLP_INSECURE: 'true' }, 'https://collector'],
  ['http://collector:9', { OTEL_EXPORTER_OTLP_INSECURE: 'false' }, 'http://collector:9'],
])('for gRPC, the endpoint %s with %j means %s', (endpoint, env, url) => {
  const target = readTarget({}, { OTEL_EXPORTER_OTLP_PROTOCOL: 'GRPC', [BASE]: endpoint, ...env });
  expect(target).toMatchObject({ protocol: 'grpc', address: { url } });
});

test.each(['http://collector/otlp', 'http://collector/otlp/v1/logs', 'http://collector/otlp/v1/logs/'])(
  'the endpoint %s gets the path of logs once',
  (endpoint) => {
    expect(readTarget({ endpoint }, {}).address.url).toBe('http://collector/otlp/v1/logs');
  },
);

test("Lanner's own endpoint stays an HTTP one when the variables choose gRPC", () => {
  expect(readTarget({ endpoint: 'http://collector' }, { OTEL_EXPORTER_OTLP_PROTOCOL: 'grpc' })).toMatchObject(
    {
      protocol: 'http/protobuf',
      address: { url: 'http://collector/v1/logs' },
    },
  );
});

test('a bad variable is named, and its secret is not repeated', async () => {
  const collector = await startCollector();
  const env = { OTEL_EXPORTER_OTLP_HEADERS: 'key=secret%0D%0Ax-injected: 1' };
  const { stderr } = await startLogging(collector, '', {}, env).ended;
  expect(stderr.join()).toContain('the header key in OTEL_EXPORTER_OTLP_HEADERS');
  expect(stderr.join()).not.toContain('secret');
});

test.each([
  [{ [BASE]: '' }, '/v1/logs'],
  [{ [BASE]: '/' }, '/v1/logs'],
  [{ [BASE]: '/otlp' }, '/otlp/v1/logs'],
  [{ [BASE]: '/otlp/?a=1', [LOGS]: null, LANNER_ENDPOINT: null }, '/otlp/v1/logs?a=1'],
  [{ [BASE]: '/base', [LOGS]: '/exact/' }, '/exact/'],
  [{ [LOGS]: '/exact', LANNER_ENDPOINT: '/own' }, '/own/v1/logs'],
  [{ LANNER_ENDPOINT: '/own', option: '/option' }, '/option/v1/logs'],
])('the paths %j lead to %s', async (paths, expected) => {
  const collector = await startCollector();
  const LANNER_DATA = scratchFolder();
  announce(LANNER_DATA, { url: `${collector.url}/instance` });
  const urls = Object.entries(paths).map(([name, path]) => [name, path === null ? '' : collector.url + path]);
  const code = `const log = new Logger('app', { endpoint: process.env.option }); ${DELIVER}`;
  await startProgram(code, { ...Object.fromEntries(urls), LANNER_DATA }).ended;
  expect(collector.requests.map(({ url }) => url)).toEqual([expected]);
});

test('the local instance is found, also when it moves after the program has started', async () => {
  const [gone, collector] = [await stoppedCollector(), await startCollector()];
  const LANNER_DATA = scratchFolder();
  announce(LANNER_DATA, { url: gone.url, otlpHttp: gone.url });
  const code = `const log = new Logger('app', { format: 'none' }); log.info('a'); await told();`;
  const program = startProgram(code, { LANNER_DATA });
  await expect.poll(program.stdout).toEqual(['a']);
  // Replaced in one step: with no file to read, the SDK would try the standard port.
  renameSync(
    announce(scratchFolder(), { url: collector.url, otlpHttp: null }),
    join(LANNER_DATA, 'instance.json'),
  );
  await expect.poll(collector.bodies).toEqual(['a']);
});

test('a stale, broken or missing instance file means the standard address', () => {
  const folder = scratchFolder();
  const file = join(folder, 'instance.json');
  const url = 'http://127.0.0.1:1';
  const found = [findLocalEndpoint(file)];
  found.push(findLocalEndpoint(announce(folder, { url, pid: spawnSync(process.execPath, ['-v']).pid })));
  found.push(findLocalEndpoint(announce(folder, { url: 7 })));
  writeFileSync(file, '{"pid":');
  found.push(findLocalEndpoint(file));
  expect(found).toEqual(Array(4).fill('http://localhost:4318'));
  expect(findLocalEndpoint(announce(folder, { url }))).toBe(url);
});

test('the option "resource" wins over the variable, and takes only text', async () => {
  const collector = await startCollector();
  const env = { OTEL_RESOURCE_ATTRIBUTES: 'team=a,zone=1' };
  await startLogging(collector, DELIVER, { resource: { team: 'b' } }, env).ended;
  expect(collector.records[0].resource).toMatchObject({ team: 'b', zone: '1' });
  expect(() => new Logger('app', { resource: { zone: 1 } })).toThrow(
    '"zone" in option "resource" must be a string',
  );
  expect(() => new Logger('app', { resource: { 'service.name': 'b' } })).toThrow(
    "which is the logger's name",
  );
});

test('the standard variables shape the request', async () => {
  const collector = await startCollector();
  const env = {
    OTEL_SERVICE_NAME: 'shop',
    OTEL_RESOURCE_ATTRIBUTES: 'service.name=other, team=a%2Cb,',
    OTEL_EXPORTER_OTLP_HEADERS: 'X-One=a%20b=,x-two=general',
    OTEL_EXPORTER_OTLP_LOGS_HEADERS: 'x-two=logs',
    OTEL_EXPORTER_OTLP_COMPRESSION: 'gzip',
    LANNER_TOKEN: 't0ken',
  };
  await startLogging(collector, DELIVER, {}, env).ended;
  expect(collector.requests[0].headers).toMatchObject({
    'x-one': 'a b=',
    'x-two': 'logs',
    'content-encoding': 'gzip',
    'content-type': 'application/x-protobuf',
    authorization: 'Bearer t0ken',
  });
  expect(collector.records).toMatchObject([
    { scope: 'app', resource: { 'service.name': 'shop', team: 'a,b' } },
  ]);
});

test.each(['console, otlp', 'azure'])('OTEL_LOGS_EXPORTER=%s leaves export on', async (value) => {
  const collector = await startCollector();
  await startLogging(collector, DELIVER, {}, { OTEL_LOGS_EXPORTER: value }).ended;
  expect(collector.bodies()).toEqual(['a']);
});

test.each([{ OTEL_SDK_DISABLED: 'TRUE' }, { OTEL_LOGS_EXPORTER: 'None' }, { OTEL_LOGS_EXPORTER: 'console' }])(
  '%j leaves only the console',
  async (env) => {
    const collector = await startCollector();
    const { stdout, reports } = await startLogging(collector, `${DELIVER} report(log.stats())`, {}, env)
      .ended;
    expect([collector.requests, stdout]).toEqual([[], ['a']]);
    expect(reports).toMatchObject([{ recordsUnsent: 1, recordsPrinted: 1, queueSize: 0 }]);
  },
);

test('with export off and no console, a flush is false only for what was lost since the last one', async () => {
  const code = `log.info('a'); report([await log.flush(), await log.flush()]);`;
  const program = startLogging(
    await startCollector(),
    code,
    { console: 'never' },
    { OTEL_SDK_DISABLED: 'true' },
  );
  expect((await program.ended).reports).toEqual([[false, true]]);
});
