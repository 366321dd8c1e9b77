// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the settings file's own variables.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parseQuery } from '../../collector/src/query/parse.ts';
import { settingsFrom } from './settings-from.js';

async function targetsFrom(sources) {
  return (await settingsFrom(sources)).targets.map((target) => ({ ...target, url: target.url.href }));
}

const inToml = (text, env) => ({ files: { 'lanner.toml': text }, env });
const withKeys = (keys, env) => inToml(`[forward.a]\nurl = "https://a.example"\n${keys}`, env);

test.each([
  [
    'http://localhost:3100/otlp/',
    { name: 'localhost-3100-otlp', url: 'http://localhost:3100/otlp', compression: 'none' },
  ],
  [
    'https://a.example',
    {
      name: 'a-example',
      compression: 'gzip',
      signals: ['logs', 'traces', 'metrics'],
      maxBacklogBytes: 2 ** 29,
    },
  ],
  [
    'http://[::1]:4318/v1/logs',
    { name: '1-4318', url: 'http://[::1]:4318/', signals: ['logs'], compression: 'none' },
  ],
  [
    'https://me:p%40ss@a.example/?key=k',
    { url: 'https://a.example/?key=k', headers: { authorization: `Basic ${btoa('me:p@ss')}` } },
  ],
  [`https://a.example/${'long/'.repeat(20)}`, { name: expect.stringMatching(/^a-example-long-[\w-]{49}$/) }],
])('--forward %s', async (forward, expected) => {
  expect(await targetsFrom({ flags: { forward } })).toMatchObject([expected]);
});

test("a flag's URLs replace the variable's, and are added to the file's named targets", async () => {
  const sources = { ...withKeys('', { LANNER_FORWARD: 'http://b, http://c' }) };
  const namesFrom = async (more) => (await targetsFrom({ ...sources, ...more })).map(({ name }) => name);
  expect(await namesFrom({})).toEqual(['b', 'c', 'a']);
  expect(await namesFrom({ flags: { forward: 'http://d,http://d' } })).toEqual(['d', 'a']);
  expect(await namesFrom({ ...inToml('forward = ["http://e", "http://f"]', {}) })).toEqual(['e', 'f']);
});

const KEYS =
  'url = "https://a.example"\nprotocol = "GRPC"\nsignals = "logs"\nbacklog = "1.5MB"\ntimeout = "2m"\n';

test.each([
  ['lanner.toml', `[forward.a]\n${KEYS}headers = { X-Key = "Bearer \${KEY}" }\ntls.server_name = "b"`],
  [
    'lanner.toml',
    `[lanner.forward.a]\n${KEYS}[lanner.forward.a.headers]\nx-key = "Bearer \${env:KEY}"\n[lanner.forward.a.tls]\nserverName = "b"`,
  ],
  [
    'lanner.toml',
    `[[forward]]\nname = "a"\n${KEYS}headers = ["x-key=Bearer \${UNSET:-k=1}"]\ntls = { server-name = "b" }`,
  ],
  ['lanner.cfg', `[forward.a]\n${KEYS}tls.server_name = b\n[forward.a.headers]\nX-Key = Bearer \${KEY}`],
  ['lanner.cfg', `[forward]\nname = a\n${KEYS}headers = "x-key: Bearer \${KEY}"\ntls.server_name = b`],
])('way %# of writing a target, in %s, gives the same one', async (name, text) => {
  expect(await targetsFrom({ files: { [name]: text }, env: { KEY: 'k=1\n' } })).toMatchObject([
    {
      name: 'a',
      protocol: 'grpc',
      signals: ['logs'],
      maxBacklogBytes: 1.5 * 2 ** 20,
      timeoutMs: 120_000,
      headers: { 'x-key': 'Bearer k=1' },
      tls: { servername: 'b' },
    },
  ]);
});

test('a phrase in a query of a .cfg file stays a phrase', async () => {
  const files = { 'lanner.cfg': '[forward.a]\nurl = http://a\nquery = level:error "connection reset"' };
  expect((await targetsFrom({ files }))[0].query).toEqual(parseQuery('level:error "connection reset"'));
});

test("a variable's value is not expanded again, and $${ is no variable", async () => {
  const [{ headers }] = await targetsFrom(
    withKeys('headers = { a = "${A}", b = "$${A}" }', { A: '${B} $&' }),
  );
  expect(headers).toEqual({ a: '${B} $&', b: '${A}' });
});

test.each([
  [{ flags: { forward: 'localhost:4318' } }, '--forward must be a URL such as'],
  [{ flags: { forward: 'https://me:s3cret/x@a.example' } }, 'percent-encoded'],
  [inToml('[forward.a]\nprotocol = "grpc"'), /^url of \[forward\.a] in .*lanner\.toml is missing/],
  [inToml('[forward.a]\nendpoint = "https://a"'), /endpoint of .* is not a setting\. Did you mean url\?$/],
  [inToml('[forward."a b"]\nurl = "https://a"'), /name of .* must be up to 64 letters/],
  [
    inToml('[[forward]]\nurl = "https://a"\n[[forward]]\nurl = "https://a"'),
    'Two forwarding targets are called a.',
  ],
  [inToml('[forward.a]\nurl = "https://a/otlp"\nprotocol = "grpc"'), 'must have no path for grpc'],
  [inToml('[forward.a]\nurl = "http://a"\ntls.insecure_skip_verify = true'), 'must begin with https://'],
  [withKeys('protocol = "http"'), 'must be one of http/protobuf, http/json, grpc, but is "http".'],
  [withKeys('compresion = "gzip"'), 'Did you mean compression?'],
  [withKeys('signals = ["logs", "spans"]'), 'must be some of logs, traces, metrics'],
  [withKeys('query = "(a"'), /query of .* cannot be read: .*parenthes/i],
  [withKeys('query = "a"\nsignals = "traces"'), 'not among its signals'],
  [withKeys('backlog = "2GB"'), 'set stream_size to 4096MB'],
  [withKeys('timeout = 30'), 'must be a duration'],
  [withKeys('headers = { key = "${KEY}" }', { KEY: '' }), 'needs the variable KEY, which is not set'],
  [withKeys('headers = { key = "s3cret${" }'), 'names no variable'],
  [withKeys('headers = { key = "${KEY}" }', { KEY: 's3cret\r\nHost: b' }), 'gives key a line break'],
  [withKeys('headers = ["Bearer s3cret="]'), 'a name that no header can have'],
  [withKeys('headers = ["s3cret"]'), 'must be a table'],
  [withKeys('headers = { Content-Type = "a" }'), 'may not set content-type'],
  [withKeys('headers = { Authorization = "s3cret" }\npassword = "s3cret"'), 'beside a username and password'],
  [withKeys('tls.ca_file = "missing.pem"'), /tls\.ca_file of .* can be read \(ENOENT\)/],
  [withKeys('tls.ca_file = "lanner.toml"'), 'must name a certificate in PEM format'],
  [withKeys('tls.cert_file = "lanner.toml"'), /needs tls\.key_file/],
])('mistake %# is an error that names it, and repeats no secret', async (sources, message) => {
  const failure = settingsFrom(sources);
  await expect(failure).rejects.toThrow(message);
  await expect(failure).rejects.not.toThrow('s3cret');
});

test('each example in the manual is a valid settings file', async () => {
  const pages = ['guides/forwarding.md', 'guides/forwarding-backends.md'].map((page) =>
    readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8'),
  );
  const examples = [...pages.join('').matchAll(/```toml\n(.*?)```/gs)].map(([, text]) => text);
  expect(examples).toHaveLength(8);
  for (const text of examples) {
    const env = Object.fromEntries([...text.matchAll(/\$\{(\w+)\}/g)].map(([, name]) => [name, 'value']));
    expect(await targetsFrom(inToml(text, env))).toHaveLength(1);
  }
});
