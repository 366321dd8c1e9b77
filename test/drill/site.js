// The Lanner of a drill: always on the same ports and data, however often it is killed.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openDatabase } from '../../collector/src/database/database.ts';
import { FREE_PORTS, Instance, ROOT, until } from '../support/lanner.js';
import { portThatStaysFree } from '../support/ports.js';
import { stillRunning } from '../support/processes.js';

export const canMount =
  spawnSync('unshare', ['--mount', 'mount', '-t', 'tmpfs', 'probe', '/mnt']).status === 0;
if (!canMount)
  console.warn('SKIPPED: the tests of a full disk mount a small one, which takes root on Linux.');

export class Site {
  /** Of every process that has run here. */
  programs = [];
  #migrations = 0;

  /** With `disk`, the data or one `folder` of it is on a file system of that `size`, mounted where only the drill sees it. */
  static async open(sandbox, { args, disk }) {
    const site = Object.assign(new Site(), { sandbox, args, launcher: [], data: sandbox.folder() });
    site.seenAt = site.data;
    if (disk) {
      site.diskFolder = disk.folder ?? '';
      const mountPoint = join(site.data, site.diskFolder);
      mkdirSync(mountPoint, { recursive: true });
      const script = 'mount -t tmpfs -o "size=$0,mode=700" drill "$1" && echo mounted && exec cat';
      const holder = sandbox.run('unshare', ['--mount', 'sh', '-c', script, disk.size, mountPoint]);
      await until(() => holder.output);
      site.launcher = ['nsenter', '--mount', '--target', holder.child.pid];
      site.seenAt = join('/proc', String(holder.child.pid), 'root', site.data);
    }
    // A copy of the package, so that the drill can add migrations to it.
    site.package = sandbox.folder();
    for (const name of ['dist', 'migrations', 'package.json'])
      cpSync(join(ROOT, name), join(site.package, name), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), join(site.package, 'node_modules'));
    site.port = await portThatStaysFree();
    const url = `http://127.0.0.1:${site.port}`;
    /** Works across restarts. */
    site.lanner = Object.assign(new Instance(), { url, otlpHttp: url, data: site.seenAt });
    await site.start();
    return site;
  }

  get program() {
    return this.programs.at(-1);
  }

  get log() {
    return this.programs.map(({ output }) => output).join('');
  }

  /** Starts `lanner up` without waiting for it. */
  launch() {
    const ports = ['--port', this.port, '--otlp-http-port', 'off', '--otlp-grpc-port', 'off'];
    const [command, ...args] = [...this.launcher, process.execPath, join(this.package, 'dist/lanner.js')];
    this.programs.push(
      this.sandbox.run(command, [...args, 'up', '--data', this.data, ...ports, ...this.args]),
    );
  }

  /** Starts Lanner unless it runs, and waits until it has started. */
  async start() {
    if (!this.program?.running) this.launch();
    await Instance.of(this.program);
  }

  /** Starts another process on the same servers. */
  startBeside(roles) {
    const flags = [
      '--data',
      this.sandbox.folder(),
      ...FREE_PORTS,
      ...this.lanner.serverFlags,
      '--roles',
      roles,
    ];
    return Instance.of(
      this.sandbox.run(process.execPath, [join(this.package, 'dist/lanner.js'), ...flags, ...this.args]),
    );
  }

  /** Waits until every part works. */
  ready() {
    return until(async () => {
      if (!this.program.running) throw new Error(`Lanner has ended by itself:\n${this.program.output}`);
      return (await fetch(`${this.lanner.url}/readyz`).catch(() => undefined))?.ok;
    });
  }

  /** Kills any of `collector`, `nats` and `postgres` at one moment, and waits until they are dead. */
  async kill(victims) {
    const pids = victims.map((name) =>
      name === 'collector' ? this.program.child.pid : this.lanner.serverPid(name),
    );
    for (const pid of pids) process.kill(pid, 'SIGKILL');
    await until(() => stillRunning(pids).length === 0);
    if (victims.includes('collector')) await this.program.exited;
  }

  /** Gives the next start a migration that takes a while, and that fails if any part of it was applied before. */
  addMigration() {
    const number = 9000 + ++this.#migrations;
    writeFileSync(
      join(this.package, 'migrations', `${number}-drill.sql`),
      `alter table lanner.partitions add column drill_${number} integer default 1;
      select pg_sleep(1);
      create table lanner.drill_${number} ();`,
    );
    return number;
  }

  /** Runs `use` on a connection of its own, to whichever Postgres runs now. */
  async withSql(use) {
    const sql = openDatabase(this.lanner.serverUrl('postgres'), 1);
    try {
      return await use(sql);
    } finally {
      await sql.end({ timeout: 0 });
    }
  }

  /** Stops Postgres so that it cannot start again, until the function that this gives is called. */
  async takePostgresAway() {
    const file = join(this.seenAt, 'postgres/data/postgresql.conf');
    const sound = readFileSync(file);
    writeFileSync(file, 'not a setting');
    await this.kill(['postgres']);
    return () => writeFileSync(file, sound);
  }
}
