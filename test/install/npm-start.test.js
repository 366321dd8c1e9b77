import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { FREE_PORTS, Instance, Sandbox, until } from '../support/lanner.js';
import { numbered, storedNumbers } from '../support/numbered.js';
import { familyOf, stillRunning } from '../support/processes.js';
import { freshClone, succeed } from './project.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

const isRoot = process.getuid() === 0;
const NOBODY = { uid: 65_534, gid: 65_534 };

test.for([
  ['an ordinary user', isRoot ? NOBODY : {}],
  ['root', isRoot ? {} : undefined],
])(
  'as %s, npm start works in a fresh clone, in a path with spaces, under a private home',
  async ([, user], { skip }) => {
    skip(!user, 'THE ROOT CASE DID NOT RUN: it needs the tests to be run as root');
    const home = sandbox.folder('lanner home ');
    const cwd = join(home, 'my projects', 'lanner');
    mkdirSync(cwd, { recursive: true });
    await freshClone(sandbox, cwd);
    if (user.uid) await succeed(sandbox, 'chown', ['-R', `${user.uid}:${user.gid}`, home]);
    const options = {
      ...user,
      cwd,
      detached: true,
      env: { HOME: home, XDG_DATA_HOME: '', XDG_CACHE_HOME: '' },
    };
    const start = async () => {
      const program = sandbox.run('npm', ['start', '--', ...FREE_PORTS], options);
      await vi.waitUntil(() => program.output.includes('is ready') || !program.running, { timeout: 800_000 });
      return Instance.of(program);
    };

    const first = await start();
    expect(first.program.output).toMatch(
      /Installing dependencies.*Building the dashboard.*Creating the database/s,
    );
    expect(await (await fetch(first.url)).text()).toContain('<title>Lanner');
    await first.send(numbered('kept', [0]));
    const family = familyOf(first.program.child.pid);
    process.kill(-family[0], 'SIGINT');
    await first.program.exited;
    expect(stillRunning(family)).toEqual([]);

    const second = await start();
    expect(second.program.output).not.toMatch(/Installing|Building|Creating|Fetching|warning/);
    expect(await storedNumbers(second, 'kept')).toEqual([0]);
    // A supervisor signals npm alone.
    const secondFamily = familyOf(second.program.child.pid);
    await second.stop('SIGTERM');
    await until(() => stillRunning(secondFamily).length === 0);

    const { version } = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
    expect(await succeed(sandbox, 'npx', ['--no', '--', 'lanner', '--version'], options)).toBe(
      `${version}\n`,
    );
    expect(await succeed(sandbox, 'git', ['status', '--short'], options)).toBe('');
    expect(
      existsSync(join(home, process.platform === 'linux' ? '.local/share/lanner/postgres' : 'Library')),
    ).toBe(true);
  },
);
