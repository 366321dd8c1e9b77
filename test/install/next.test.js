import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { ROOT, Sandbox, until } from '../support/lanner.js';
import { succeed } from './project.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

const route = (runtime) => `import { Logger } from '@lanner/sdk';
  export const runtime = '${runtime}';
  export const dynamic = 'force-dynamic';
  const log = new Logger('shop');
  export async function GET() {
    if (runtime === 'nodejs') log.debug('below the level in lanner.toml');
    log.info('handled', { runtime });
    return Response.json([await log.flush(60_000), log.stats().recordsDelivered]);
  }`;

const FILES = {
  'package.json': '{"private":true}',
  'lanner.toml': 'level = "info"\n',
  'app/layout.js': 'export default ({ children }) => <html lang="en"><body>{children}</body></html>;',
  'app/page.js': `'use client';
    import { Logger } from '@lanner/sdk';
    export default () => <button onClick={() => new Logger('page').info('clicked')}>Log</button>;`,
  'app/nodejs/route.js': route('nodejs'),
  'app/edge/route.js': route('edge'),
};

/** An app with no settings. Its packages are copies, because Next.js follows no link out of a project. */
function createApp() {
  const cwd = sandbox.folder('lanner-next-');
  for (const [name, text] of Object.entries(FILES)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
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
  'a Next.js production build with %s logs from Node and edge routes, with no settings',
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
    for (const runtime of ['nodejs', 'edge']) {
      expect(await (await fetch(`${url}/${runtime}`)).text(), server.output).toBe('[true,1]');
    }
    await lanner.stored();
    expect(await lanner.records('service:shop')).toMatchObject([
      { body: 'handled', attributes: { runtime: 'nodejs' }, resource: { 'telemetry.sdk.name': 'lanner' } },
      { body: 'handled', attributes: { runtime: 'edge' } },
    ]);
  },
);
