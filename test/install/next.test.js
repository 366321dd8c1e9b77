import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { ROOT, Sandbox, until } from '../support/lanner.js';
import { succeed } from './project.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

/** The example, with no settings for Next.js. Its packages are copies, because Next.js follows no link out of a project. */
function createApp() {
  const cwd = sandbox.folder('lanner-next-');
  cpSync(join(ROOT, 'examples/next'), cwd, { recursive: true, filter: (path) => basename(path) !== '.next' });
  writeFileSync(join(cwd, 'package.json'), '{"private":true}');
  writeFileSync(join(cwd, 'lanner.toml'), 'level = "info"\n');
  const copied = new Set();
  const copy = (name) => {
    const folder = join(ROOT, 'node_modules', name);
    if (copied.has(name) || !existsSync(folder)) return;
    copied.add(name);
    cpSync(folder, join(cwd, 'node_modules', name), { recursive: true, dereference: true });
    const { dependencies, optionalDependencies } = JSON.parse(
      readFileSync(join(folder, 'package.json'), 'utf8'),
    );
    for (const dependency of Object.keys({ ...dependencies, ...optionalDependencies })) copy(dependency);
  };
  for (const name of ['next', 'react', 'react-dom', '@lanner/sdk']) copy(name);
  return cwd;
}

test.each(['--turbopack', '--webpack'])(
  'the Next.js example, built with %s, logs from Node and edge routes, with no settings',
  async (bundler) => {
    const lanner = await sandbox.up();
    const cwd = createApp();
    const env = { LANNER_ENDPOINT: lanner.otlpHttp, NEXT_TELEMETRY_DISABLED: '1' };
    const next = join(cwd, 'node_modules/next/dist/bin/next');
    const output = await succeed(sandbox, process.execPath, [next, 'build', bundler], { cwd, env });
    expect(output).not.toMatch(/@lanner|@opentelemetry/);

    const server = sandbox.run(process.execPath, [next, 'start', '-H', '127.0.0.1', '-p', '0'], { cwd, env });
    await until(() => /Ready/.test(server.output) || !server.running);
    const [url] = /http:\/\/127\.0\.0\.1:\d+/.exec(server.output);
    const paths = { 'nodejs?token=hunter2': 200, 'edge?token=hunter2': 200, 'nodejs?fail': 500 };
    for (const [index, [path, status]] of Object.entries(paths).entries()) {
      expect((await fetch(`${url}/${path}`)).status, server.output).toBe(status);
      await until(async () => (await lanner.count('service:next-shop')) > index);
    }
    const request = { method: 'GET', url: expect.stringMatching(/\?token=\[Redacted]$/) };
    expect(await lanner.records('service:next-shop')).toMatchObject([
      {
        body: 'handled',
        attributes: { runtime: 'nodejs', request },
        resource: { 'telemetry.sdk.name': 'lanner' },
      },
      { body: 'handled', attributes: { runtime: 'edge', request } },
      { body: 'request failed', attributes: { route: '/nodejs', 'exception.type': 'RangeError' } },
    ]);
  },
);
