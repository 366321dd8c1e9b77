import { homedir } from 'node:os';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { Sandbox } from '../../test/support/lanner.js';
import { settingsFrom } from './settings-from.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

test('flags win over variables, variables over the file, and the file over the defaults', async () => {
  const settings = await settingsFrom({
    flags: { port: '1' },
    env: { LANNER_PORT: '2', LANNER_OTLP_HTTP_PORT: '2', LANNER_HOST: '', DATABASE_URL: 'postgres://app' },
    files: {
      'lanner.toml':
        'port = 3\notlp_http_port = 3\notlp_grpc_port = 3\nlevel = "warn"\n[sdk]\nformat = "json"',
    },
  });
  expect(settings).toMatchObject({
    port: 1,
    otlpHttpPort: 2,
    otlpGrpcPort: 3,
    host: 'localhost',
    databaseUrl: undefined,
    autoOpen: undefined,
  });
});

const TOML =
  '# Größe\n[lanner]\ndata = "my logs/é"\nroles = ["api", "store"]\nauto-open = false\nstreamSize = "1.5GB"\n';
const CFG =
  '; Größe\ndata = "my logs/é"\n[lanner]\nroles = api store\nAUTO_OPEN = no\nstream_size = 1536 MiB\nhost =\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['as typed', (text) => text],
  ['with a byte-order mark and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ['with CR alone', (text) => text.replaceAll('\n', '\r')],
  ['in UTF-16', (text) => utf16(`\uFEFF${text}`)],
  ['in big-endian UTF-16 without a mark', (text) => utf16(text).swap16()],
])('a TOML or .cfg file %s gives the same settings', async (_, save) => {
  for (const files of [{ 'lanner.toml': save(TOML) }, { 'lanner.cfg': save(CFG) }]) {
    const { folder, ...settings } = await settingsFrom({ files });
    const expected = {
      data: join(folder, 'my logs/é'),
      roles: ['store', 'api'],
      autoOpen: false,
      streamSize: 1.5 * 2 ** 30,
    };
    expect(settings).toMatchObject({ ...expected, host: 'localhost' });
  }
});

test.each([
  ['LANNER_DATA', '~/logs', { data: join(homedir(), 'logs') }],
  ['LANNER_HOST', '[::1]', { host: '::1' }],
  ['LANNER_HOST', '0.0.0.0', { host: '0.0.0.0' }],
  ['LANNER_OTLP_GRPC_PORT', 'OFF', { otlpGrpcPort: 'off' }],
  ['LANNER_AUTO_OPEN', '0', { autoOpen: false }],
  ['LANNER_NATS_URL', 'nats://a:4222, nats://b:4222', { natsUrl: 'nats://a:4222, nats://b:4222' }],
  [
    'LANNER_ALLOW_ORIGIN',
    'https://Shop.example/, http://a:81',
    { allowOrigin: ['https://shop.example', 'http://a:81'] },
  ],
  ...['postgres:///logs?host=/run/postgresql', 'postgresql://me:p%2F@ss@[::1]:5432,b:5433/logs'].map(
    (url) => ['LANNER_DATABASE_URL', url, { databaseUrl: url }],
  ),
  ['LANNER_RETENTION', '36h', { retention: 36 * 3_600_000 }],
  ['LANNER_RETENTION', 'Off', { retention: Infinity }],
  ['LANNER_MAX_SIZE', '2 TB', { maxSize: 2 ** 41 }],
  ['LANNER_PUBLIC_URL', 'HTTPS://Example.org/logs/', { publicUrl: 'https://example.org/logs' }],
  ['LANNER_NATS_REPLICAS', '3', { natsReplicas: 3 }],
  ['LANNER_LEVEL', 'warn', { warnings: [] }],
  ['LANNER_ENDPOINT', 'http://elsewhere', { warnings: [] }],
  [
    'LANNER_SERVICE_HOST',
    '10.0.0.1',
    { warnings: ['LANNER_SERVICE_HOST is not a setting, and is ignored.'] },
  ],
])('%s=%s gives %o', async (name, value, expected) => {
  expect(await settingsFrom({ env: { [name]: value } })).toMatchObject(expected);
});

test.each([
  [{ flags: { port: '70000' } }, '--port must be a port from 0 to 65535, but is "70000".'],
  [{ flags: { data: '' } }, '--data must be the path of a folder'],
  [{ flags: { host: 'localhost:80' } }, '--host must be an IP address or host name, without a port'],
  [{ flags: { port: '1' }, env: { LANNER_PORT: 'abc' } }, 'LANNER_PORT must be a port'],
  [{ env: { LANNER_ROLES: 'api,reciever' } }, 'LANNER_ROLES must be some of receive, store, forward, api'],
  [{ env: { LANNER_STREAM_SIZE: '1,5GB' } }, 'LANNER_STREAM_SIZE must be a size'],
  [
    { env: { LANNER_DATABASE_URL: 'mysql://me:s3cret@db' } },
    /^LANNER_DATABASE_URL must be a URL such as (?!.*s3cret)/,
  ],
  [{ flags: { allowOrigin: 'https://a.example/app' } }, '--allow-origin must be origins such as'],
  [{ flags: { databaseUrl: 'postgres://me:s3/cret@db/logs' } }, 'percent-encoded'],
  [{ flags: { natsUrl: 'nats://me:100%@broker' } }, 'percent-encoded'],
  [{ flags: { retention: '30' } }, '--retention must be a duration'],
  [{ flags: { maxSize: '10' } }, '--max-size must be a size of at least 1MB'],
  [{ flags: { publicUrl: 'logs.example' } }, '--public-url must be an address such as'],
  [{ env: { LANNER_READ_TOKEN: 's3cret word' } }, /^LANNER_READ_TOKEN must be (?!.*s3cret)/],
  [{ env: { LANNER_PROT: '1' } }, 'LANNER_PROT is not a setting. Did you mean LANNER_PORT?'],
  [{ env: { LANNER_DATA_DIR: '/x' } }, 'Did you mean LANNER_DATA?'],
  [{ env: { LANNER_SECRET_TOKEN: 'x' } }, 'LANNER_SECRET_TOKEN is not a setting.'],
  [{ env: { LANNER_CONFIG: 'missing.toml' } }, /Cannot read .*missing\.toml: ENOENT/],
  [
    { files: { 'lanner.toml': 'databse_url = "x"' } },
    /databse_url in .*lanner\.toml is not a setting. Did you mean database_url\?/,
  ],
  [{ files: { 'lanner.toml': '[server]\nport = 1' } }, /unknown section \[server]/],
  [{ files: { 'lanner.toml': 'port = 1\n[lanner]\nport = 2' } }, /port in .* is set twice/],
  [
    { files: { 'lanner.toml': 'port = 1\nnats_url = nats://me:s3cret@a' } },
    /^(?!.*s3cret).*lanner\.toml: line 2, column/s,
  ],
  [{ files: { 'lanner.toml': 'retention = 7d' } }, /needs quotes/],
  [{ files: { 'lanner.cfg': 'port = 1\nnonsense' } }, /lanner\.cfg: .*line 2/i],
  [{ files: { 'lanner.cfg': Buffer.from('data = café', 'latin1') } }, /data in .* not UTF-8/],
])('mistake %# is an error that names it', async (sources, message) => {
  await expect(settingsFrom(sources)).rejects.toThrow(message);
});

test.each([
  [['--version'], 0, /^\d+\.\d+\.\d+\n$/],
  [['--help'], 0, /Commands:\n +up/],
  [['up', '--help'], 0, /--database-url <url>.*LANNER_DATABASE_URL.*Examples:/s],
  [['--prot', '1'], 2, /unknown option '--prot'\n\(Did you mean --port\?\)/],
  [['upp'], 2, /unknown command 'upp'/],
  [['up', 'now'], 2, /too many arguments/],
  [['--port'], 2, /argument missing/],
  [['--port', '\x1b[31m'], 2, /^error: --port must be .*"\\u001b\[31m"\.\n$/],
])('lanner %j exits with %i', async (args, status, output) => {
  const program = sandbox.lanner(args);
  expect(await program.exited).toBe(status);
  expect(program.output).toMatch(output);
});
