import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { SETTING_KEYS } from '../../protocol/src/settings/setting-keys.ts';
import { keyOf } from '../../protocol/src/settings/setting-text.ts';
import { Logger } from '../dist/index.js';
import { readOutsideSettings } from '../src/platform/node/outside-settings.ts';
import { parseOptions } from '../src/settings/settings.ts';
import { startCollector } from './fixtures/collector.js';
import { scratchFolder, startProgram } from './fixtures/program.js';

afterEach(() => vi.unstubAllEnvs());

function useFile(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  vi.stubEnv('LANNER_CONFIG', path);
  return path;
}

function firstLine(options) {
  const log = new Logger('app', { mode: 'ut', ...options });
  log.ok('a', { pin: 1 });
  return log.utLines[0];
}

test('an option wins over a variable, and a variable over the file', () => {
  useFile('lanner.toml', 'format = "prefix"\nredact = ["pin", "a.b"]');
  expect(firstLine()).toBe('OK   a pin=[Redacted]');
  vi.stubEnv('LANNER_FORMAT', 'NONE');
  vi.stubEnv('LANNER_REDACT', ' ');
  expect(firstLine()).toBe('a pin=[Redacted]');
  expect(firstLine({ format: 'prefix', redact: [] })).toBe('OK   a pin=1');
});

const TEXT = '# shared\nport = 1\n[lanner]\nformat = "none"\n[forward]\nformat = "other"\n';

test.each([
  ['lanner.toml', TEXT],
  ['lanner.cfg', TEXT],
  ['lanner.toml', `\uFEFF${TEXT.replaceAll('\n', '\r')}`],
  ['lanner.toml', Buffer.from(`\uFEFF${TEXT}`, 'utf16le')],
  ['lanner.cfg', Buffer.from(TEXT, 'utf16le').swap16()],
  ['lanner.cfg', 'format = prefix\nlevel =\n[SDK]\nFormat = None\nmax-dots = 3'],
])('%s, number %#, is read, and what is not the SDK’s is ignored', (name, content) => {
  useFile(name, content);
  expect(firstLine()).toBe('a pin=1');
});

test.each([
  ['lanner.toml', '[sdk]\nlevle = "info"', /"levle" in .*lanner\.toml is not a setting/],
  ['lanner.toml', 'queue_size = 1.5', /"queue_size" in .* must be a whole number/],
  ['lanner.toml', 'level = "info"\n[lanner]\nlevel = "warn"', /"level" in .* is set twice/],
  ['lanner.toml', 'token = "secret"\nlevel = info', /^(?!.*secret).*lanner\.toml: line 2: /s],
  ['lanner.cfg', '\nlevel', /lanner\.cfg: line 2: /],
  ['lanner.cfg', Buffer.from('path = café', 'latin1'), /"path" in .* is not UTF-8/],
])('%s with %j is an error that names the place', (name, content, message) => {
  useFile(name, content);
  expect(firstLine).toThrow(message);
});

test('a bad variable is named', () => {
  vi.stubEnv('LANNER_AUTO_OPEN', 'maybe');
  expect(firstLine).toThrow('LANNER_AUTO_OPEN must be true or false');
});

test('the settings of checkpoints and the dashboard come from the file and from variables', () => {
  const path = useFile(
    'lanner.cfg',
    'dashboard = no\ncheckpoint_path = saves\nurl = http://a.example\nendpoint = http://b.example',
  );
  vi.stubEnv('LANNER_AUTO_OPEN', '0');
  vi.stubEnv('OTEL_EXPORTER_OTLP_ENDPOINT', 'http://c.example');
  expect(parseOptions('app', {}, readOutsideSettings())).toMatchObject({
    dashboard: false,
    autoOpen: false,
    checkpointPath: join(path, '../saves'),
    url: 'http://a.example',
    endpoint: undefined,
  });
});

test('the list of keys is that of the options that text can hold', () => {
  const options = Object.keys(parseOptions('app')).filter(
    (key) => !['name', 'provider', 'resource', 'serializers', 'writers'].includes(key),
  );
  expect(options.map(keyOf).sort()).toEqual([...SETTING_KEYS].sort());
});

test('lanner.toml in the working folder is found, and wins over lanner.cfg', async () => {
  const [collector, folder] = [await startCollector(), scratchFolder()];
  writeFileSync(join(folder, 'lanner.toml'), `[sdk]\nendpoint = "${collector.url}"\nlevel = "WARNING"`);
  writeFileSync(join(folder, 'lanner.cfg'), `endpoint = ${collector.url}`);
  const code = `process.chdir(${JSON.stringify(folder)}); const log = new Logger('app'); log.info('a'); log.warn('b');`;
  await startProgram(code).ended;
  expect(collector.bodies()).toEqual(['b']);
});
