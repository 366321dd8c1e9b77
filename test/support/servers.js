// NATS and Postgres as a team would run them: by themselves, with settings of their own.
import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, readlinkSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findNatsServer } from '../../cli/src/embedded/nats-binary.ts';
import { until } from './lanner.js';
import { portThatStaysFree } from './ports.js';

export class Nats {
  /** `lines` are added to its configuration. */
  static async prepare(sandbox, lines = () => '', program = undefined) {
    const [folder, port] = [sandbox.folder(), await portThatStaysFree()];
    const command = program ?? (await findNatsServer(folder, { info() {} }, new AbortController().signal));
    const common = `listen: "127.0.0.1:${port}"\nmax_payload: 8MB\njetstream { store_dir: ".", sync_interval: always }`;
    writeFileSync(join(folder, 'nats.conf'), `${common}\n${lines(port)}`);
    return Object.assign(new Nats(), { sandbox, folder, port, command });
  }

  /** Three servers, each named after its port. They are ready once they have elected a leader. */
  static async cluster(sandbox, program) {
    const ports = [await portThatStaysFree(), await portThatStaysFree(), await portThatStaysFree()];
    const routes = JSON.stringify(ports.map((port) => `nats://127.0.0.1:${port}`));
    const linesFor = (route) => (port) =>
      `server_name: "n${port}"\ncluster { name: test, listen: "127.0.0.1:${route}", routes: ${routes} }`;
    const servers = await Promise.all(
      ports.map(async (route) => (await Nats.prepare(sandbox, linesFor(route), program)).start()),
    );
    await until(() => servers.every(({ program }) => /metadata leader/.test(program.output)));
    return servers;
  }

  async start() {
    this.program = this.sandbox.run(this.command, ['--config', 'nats.conf'], { cwd: this.folder });
    await until(() => this.program.output.includes('Server is ready') || !this.program.running);
    if (!this.program.running) throw new Error(this.program.output);
    return this;
  }
}

/** A copy of a Lanner's embedded Postgres, which is stopped for that. It needs /proc. */
export class PostgresCopy {
  static async of(sandbox, lanner) {
    const command = readlinkSync(`/proc/${lanner.serverPid('postgres')}/exe`);
    const [url, source] = [new URL(lanner.serverUrl('postgres')), join(lanner.data, 'postgres/data')];
    await lanner.stop();
    const { uid, gid } = statSync(source);
    return Object.assign(new PostgresCopy(), {
      sandbox,
      command,
      folder: source,
      url,
      user: { uid, gid },
    }).copy();
  }

  /** Another, on a port of its own. This one must not be running. */
  async copy() {
    const [folder, url] = [this.sandbox.folder(), new URL(this.url)];
    cpSync(this.folder, folder, { recursive: true });
    rmSync(join(folder, 'postmaster.opts'), { force: true });
    url.port = await portThatStaysFree();
    return Object.assign(new PostgresCopy(), this, { folder, url });
  }

  /** `files` are added to those of the same name in its data folder. */
  async start(files = {}) {
    const { sandbox, command, folder, url, user } = this;
    for (const [name, text] of Object.entries(files))
      appendFileSync(join(folder, name), text, { mode: 0o600 });
    execFileSync('chown', ['-R', `${user.uid}:${user.gid}`, folder]);
    const args = [
      '-D',
      folder,
      '-h',
      '127.0.0.1',
      '-p',
      url.port,
      '-k',
      '',
      '-c',
      'max_locks_per_transaction=256',
    ];
    this.program = sandbox.run(command, args, { ...user, cwd: folder, env: { LC_ALL: 'C' } });
    // After SIGTERM it would wait for its clients to leave.
    this.program.stop = this.program.stop.bind(this.program, 'SIGINT');
    await until(() => /ready to accept/.test(this.program.output) || !this.program.running);
    if (!this.program.running) throw new Error(this.program.output);
    return this;
  }
}
