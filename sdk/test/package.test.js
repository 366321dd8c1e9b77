import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { startCollector } from './fixtures/collector.js';
import { scratchFolder, startFile } from './fixtures/program.js';

const SDK = fileURLToPath(new URL('..', import.meta.url));
const TSC = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin/tsc');

test('the tarball works imported, required, bundled and type-checked, on Node without loading a dependency', async () => {
  const cwd = scratchFolder();
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  const run = (command, ...args) => execFileSync(command, args, { cwd, encoding: 'utf8' });
  // Unpacked, not installed, so that there is no dependency to be found.
  const tarball = run('npm', 'pack', '--ignore-scripts', '--silent', '--offline', SDK).trim();
  mkdirSync(join(cwd, 'node_modules/@lanner/sdk'), { recursive: true });
  run('tar', '-xzf', tarball, '-C', 'node_modules/@lanner/sdk', '--strip-components=1');
  expect(readdirSync(join(cwd, 'node_modules/@lanner/sdk')).sort()).toEqual([
    'LICENSE',
    'README.md',
    'dist',
    'package.json',
  ]);

  const use =
    "const log = new Logger('app'); log.debug('b'); log.info('a'); log.flush(60_000); new LannerLogRecordProcessor().shutdown();";
  const imported = `import { Logger } from '@lanner/sdk';
    import { LannerLogRecordProcessor } from '@lanner/sdk/otel'; ${use}`;
  write('esm.mjs', imported);
  write(
    'cjs.cjs',
    `const { Logger } = require('@lanner/sdk');
    const { LannerLogRecordProcessor } = require('@lanner/sdk/otel'); ${use}`,
  );
  const bundle = {
    absWorkingDir: cwd,
    entryPoints: ['esm.mjs'],
    bundle: true,
    platform: 'node',
    minify: true,
  };
  await build({ ...bundle, outfile: 'bundle.cjs' });
  await build({ ...bundle, outfile: 'bundle.mjs', format: 'esm' });
  const collector = await startCollector();
  write('lanner.toml', 'level = "info"');
  const env = { LANNER_ENDPOINT: collector.url, LANNER_CONFIG: join(cwd, 'lanner.toml') };
  for (const file of ['esm.mjs', 'cjs.cjs', 'bundle.cjs', 'bundle.mjs']) {
    const ended = await startFile(join(cwd, file), env).ended;
    expect(ended).toMatchObject({ status: 0, stderr: [] });
  }
  expect(collector.bodies()).toEqual(['a', 'a', 'a', 'a']);

  const typed = `${imported}\n// @ts-expect-error\nnew Logger('app', { format: 'pretty' });`;
  write('esm.mts', typed);
  write('cjs.cts', typed);
  const args = [TSC, '--noEmit', '--strict', '--module', 'node16', 'esm.mts', 'cjs.cts'];
  expect(spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })).toMatchObject({
    status: 0,
    stdout: '',
  });
});

/** Checks `code` as ESM and as CommonJS, beside the project's packages. */
function expectTypesToFit(code) {
  const cwd = scratchFolder();
  symlinkSync(join(SDK, '../node_modules'), join(cwd, 'node_modules'), 'junction');
  const files = ['esm.mts', 'cjs.cts'];
  for (const file of files) writeFileSync(join(cwd, file), `import { Logger } from '@lanner/sdk';\n${code}`);
  const args = [
    TSC,
    '--noEmit',
    '--strict',
    '--skipLibCheck',
    '--module',
    'node16',
    '--types',
    'node',
    ...files,
  ];
  expect(spawnSync(process.execPath, args, { cwd, encoding: 'utf8' })).toMatchObject({
    status: 0,
    stdout: '',
  });
}

test("the types fit OpenTelemetry's own", () => {
  expectTypesToFit(`import { LannerLogRecordProcessor } from '@lanner/sdk/otel';
    import { LoggerProvider } from '@opentelemetry/sdk-logs';
    const provider = new LoggerProvider({ processors: [new LannerLogRecordProcessor({ console: 'never' })] });
    new Logger('app', { provider });
    // @ts-expect-error
    new LannerLogRecordProcessor({ overflow: 'block' });`);
});

test("the types fit Fastify's and pino-http's", () => {
  expectTypesToFit(`import Fastify, { type FastifyBaseLogger, type FastifyInstance } from 'fastify';
    import { pinoHttp } from 'pino-http';
    const log = new Logger('app', { level: 'silent', serializers: { user: (user: { id: number }) => user.id } });
    Fastify({ loggerInstance: log }).get('/', async (request) => request.log.ok('a'));
    const usual: FastifyInstance = Fastify({ loggerInstance: log as FastifyBaseLogger });
    pinoHttp({ logger: log });
    pinoHttp({ logger: log.child({}, { level: 'warn' }), customProps: (request) => ({ url: request.url }) });
    class Own extends Logger {
      override info(...args: unknown[]) { super.info(...args); }
      override child(bindings: object): Logger { return super.child(bindings); }
      override flush(timeoutMs?: number) { return super.flush(timeoutMs); }
    }
    log.child({}, { customLevels: { audit: 45 } }).audit('a');
    // @ts-expect-error
    log.child({}).audit('a');`);
});

test('a CommonJS app that is bundled for a browser gets nothing of the Node build', async () => {
  const { metafile, warnings } = await build({
    stdin: { contents: "require('@lanner/sdk'); require('@lanner/sdk/otel');", resolveDir: SDK },
    absWorkingDir: SDK,
    platform: 'browser',
    external: ['@opentelemetry/*'],
    bundle: true,
    write: false,
    metafile: true,
  });
  expect([Object.keys(metafile.inputs).sort(), warnings]).toEqual([
    ['<stdin>', 'dist/index.browser.cjs', 'dist/otel/index.browser.cjs'],
    [],
  ]);
});

test.each(['browser', 'workerd', 'edge-light', 'worker'])(
  'the condition %s gives the build that needs nothing of Node',
  async (condition) => {
    const { metafile } = await build({
      stdin: { contents: "export * from '@lanner/sdk'; export * from '@lanner/sdk/otel';", resolveDir: SDK },
      absWorkingDir: SDK,
      platform: 'neutral',
      conditions: [condition],
      external: ['@opentelemetry/*'],
      bundle: true,
      write: false,
      metafile: true,
    });
    expect(Object.keys(metafile.inputs).sort()).toEqual([
      '<stdin>',
      'dist/index.browser.js',
      'dist/otel/index.browser.js',
    ]);
  },
);
