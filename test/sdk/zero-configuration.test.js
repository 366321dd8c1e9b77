// @module-tag slow
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { Instance, ROOT, Sandbox, until } from '../support/lanner.js';
import { portThatStaysFree } from '../support/ports.js';
import { familyOf, stillRunning } from '../support/processes.js';
import { AS_TERMINAL, fakeBrowser } from '../support/terminal.js';

const sandbox = new Sandbox();
const projects = [];
afterEach(async () => {
  for (const project of projects.splice(0)) await project.down();
  await sandbox.close();
});

const THREE_LINES = `const log = new Logger('my-app', OPTIONS);
log.info('request handled', { user_id: 42 });
log.save('epoch-1', { loss: 0.23 }, { status: 'DONE', progress: 33 });`;

/** A folder with `lanner` installed, its own data folder and ports, and a browser that only takes notes. */
async function newProject() {
  const cwd = sandbox.folder('my project ');
  const data = join(cwd, 'data');
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules', 'lanner'));
  const browser = fakeBrowser(cwd);
  const ports = {
    LANNER_PORT: '0',
    LANNER_OTLP_HTTP_PORT: String(await portThatStaysFree()),
    LANNER_OTLP_GRPC_PORT: 'off',
  };
  const base = { ...browser.env, ...ports, LANNER_DATA: data, CI: '' };
  const finished = async (program) => {
    expect([await program.exited, program.output]).toEqual([0, expect.any(String)]);
    return program.output;
  };
  const project = {
    data,
    browser,
    announced: () =>
      existsSync(join(data, 'instance.json')) &&
      JSON.parse(readFileSync(join(data, 'instance.json'), 'utf8')),
    run({ options = {}, env = {}, terminal = true, after = '' } = {}) {
      const code = THREE_LINES.replace('OPTIONS', JSON.stringify(options));
      writeFileSync(join(cwd, 'app.mjs'), `import { Logger } from 'lanner';\n${code}\n${after}`);
      return finished(
        sandbox.run(process.execPath, [...(terminal ? AS_TERMINAL : []), 'app.mjs'], {
          cwd,
          env: { ...base, ...env },
        }),
      );
    },
    down: () => finished(sandbox.lanner(['down', '--data', data])),
  };
  projects.push(project);
  return project;
}

test('the three-line program ends at once, and its records are then in a dashboard that was opened once', async ({
  skip,
}) => {
  skip(process.platform !== 'linux', 'only Linux lets a variable choose the browser');
  const project = await newProject();
  expect(await project.run()).toMatch(/starting Lanner in the background.*"npx lanner down"/);
  // Most likely Lanner is still starting, and this run starts a second one, which gives way.
  await project.run({ after: 'await log.shutdown();' });

  const { pid, url } = await until(project.announced);
  const lanner = Object.assign(new Instance(), { url });
  await until(
    async () => (await lanner.count()) >= 2 && readdirSync(join(project.data, 'inbox')).length === 0,
  );
  expect(await project.run()).toBe('');
  await lanner.stored();
  expect(await lanner.records()).toMatchObject(
    Array(3).fill({ service: 'my-app', body: 'request handled', attributes: { user_id: 42 } }),
  );
  expect((await lanner.api('checkpoints')).checkpoints).toMatchObject([
    { name: 'epoch-1', progress: 33, data: { loss: 0.23 } },
  ]);
  await expect.poll(project.browser.opened).toEqual([url]);

  const family = familyOf(pid);
  expect(await project.down()).toBe('Lanner has stopped.\n');
  expect(stillRunning(family)).toEqual([]);
});

test('a program that runs on delivers by itself once Lanner is up, and autoOpen: false opens nothing', async () => {
  const project = await newProject();
  const after =
    'while (log.stats().recordsDelivered === 0) await new Promise((resolve) => setTimeout(resolve, 20));';
  await project.run({ options: { autoOpen: false }, after });
  const lanner = Object.assign(new Instance(), { url: project.announced().url });
  await lanner.stored();
  expect(await lanner.count()).toBe(1);
  await project.down();
  expect(project.browser.opened()).toEqual([]);
});

test('nothing is started with dashboard: false, an endpoint, CI, production, or no terminal', async () => {
  const project = await newProject();
  const endpoint = `http://127.0.0.1:${await portThatStaysFree()}`;
  const cases = [
    { options: { dashboard: false } },
    { options: { endpoint } },
    { env: { CI: 'true' } },
    { env: { NODE_ENV: 'production' } },
    { terminal: false },
  ];
  for (const each of cases) expect(await project.run(each)).not.toMatch(/starting Lanner/);
  expect(existsSync(project.data)).toBe(false);
});

test('the SDK finds the local instance by itself, and prints when there is none', async () => {
  const lanner = await sandbox.up();
  const program =
    "import { Logger } from 'lanner'; new Logger('my-app').info('request handled', { user_id: 42 });";
  const runApp = async (env) => {
    const app = sandbox.run(process.execPath, ['--input-type=module', '-e', program], { cwd: ROOT, env });
    expect(await app.exited).toBe(0);
    return app.output;
  };
  expect(await runApp({ LANNER_DATA: lanner.data })).toBe('');
  await lanner.stored();
  expect(await lanner.records()).toMatchObject([
    { service: 'my-app', level: 'info', body: 'request handled', attributes: { user_id: 42 } },
  ]);
  await lanner.stop();
  expect(await runApp({ LANNER_ENDPOINT: lanner.otlpHttp })).toMatch(/request handled user_id=42/);
});
