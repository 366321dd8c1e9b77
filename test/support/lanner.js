// Runs the built `lanner` command as a child process, with its own ports and data folder.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify as toToml } from 'smol-toml';
import { afterAll, afterEach, beforeAll, inject, vi } from 'vitest';
import { openDatabase } from '../../collector/src/database/database.ts';
import { CLEAN_ENV, COMMAND, FREE_PORTS } from './command.js';
import { tracesRequest } from './spans.js';

export { CLEAN_ENV, COMMAND, FREE_PORTS, ROOT } from './command.js';

/** Waits until `condition` gives something truthy, and returns that. */
export function until(condition) {
  return vi.waitUntil(condition, { timeout: 90_000, interval: 50 });
}

/** Holds what a test starts and makes, and ends and removes it all in `close`. */
export class Sandbox {
  #folders = [];
  #programs = [];

  folder(prefix = 'lanner-test-') {
    this.#folders.push(mkdtempSync(join(tmpdir(), prefix)));
    return this.#folders.at(-1);
  }

  /** Starts any program, and collects its output. */
  run(command, args, { env, cwd = this.folder(), ...options } = {}) {
    const program = new Program(spawn(command, args, { cwd, env: { ...CLEAN_ENV, ...env }, ...options }));
    this.#programs.push(program);
    return program;
  }

  /** Starts `lanner` with exactly these arguments. With `clock`, `Instance.inTime` can move its clock. */
  lanner(args, { clock, ...options } = {}) {
    const preload = clock ? ['--import', new URL('injected-clock.js', import.meta.url).href] : [];
    return this.run(process.execPath, [...preload, COMMAND, ...args], options);
  }

  /** Starts `lanner up` on free ports, and waits until it is ready. `targets` are the tables of `[forward.NAME]`. */
  async up({ data = this.folder(), args = [], targets, ...options } = {}) {
    const ownsDatabase = !args.includes('--database-url') && !options.env?.LANNER_DATABASE_URL;
    const servers = ownsDatabase && inject('containers') ? await containerFlags(data) : [];
    if (ownsDatabase) seedDatabase(data);
    const file = targets && join(this.folder(), 'lanner.toml');
    if (file) writeFileSync(file, toToml({ forward: targets }));
    const flags = ['--data', data, ...FREE_PORTS, ...servers, ...(file ? ['--config', file] : []), ...args];
    return Instance.of(this.lanner(['up', ...flags], options), data);
  }

  async close() {
    for (const program of this.#programs.splice(0).reverse()) await program.stop();
    for (const folder of this.#folders.splice(0))
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** One Lanner for all of a file's tests, which is filled in before the first, and a sandbox that is emptied after each. */
export function lannerUnderTest() {
  const [lanner, shared, sandbox] = [new Instance(), new Sandbox(), new Sandbox()];
  beforeAll(async () => {
    Object.assign(lanner, await shared.up());
  });
  afterEach(() => sandbox.close());
  afterAll(() => shared.close());
  return { lanner, sandbox };
}

/** Creating a database takes longer than most tests. So a new data folder gets a copy of an empty one. */
function seedDatabase(data) {
  const empty = inject('emptyDatabase');
  if (!empty || !existsSync(data) || existsSync(join(data, 'postgres'))) return;
  cpSync(empty, join(data, 'postgres'), { recursive: true });
}

/** With `npm run test:containers`, a data folder stands for a database and a stream in the containers. */
async function containerFlags(data) {
  const { postgres, nats } = inject('containers');
  const name = `test_${createHash('sha256').update(data).digest('hex').slice(0, 16)}`;
  const sql = openDatabase(`${postgres}/postgres`, 1);
  if ((await sql`select from pg_database where datname = ${name}`).length === 0)
    await sql`create database ${sql(name)}`;
  await sql.end();
  mkdirSync(join(data, 'postgres'), { recursive: true });
  writeFileSync(join(data, 'postgres', 'url'), `${postgres}/${name}`);
  return ['--database-url', `${postgres}/${name}`, '--nats-url', nats, '--nats-stream', name];
}

export class Program {
  output = '';

  constructor(child) {
    this.child = child;
    /** Gives the exit status, or the signal that ended it. */
    this.exited = once(child, 'close').then(([status, signal]) => status ?? signal);
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        this.output += text;
      });
    }
  }

  get running() {
    return this.child.exitCode === null && this.child.signalCode === null;
  }

  async finished() {
    return { status: await this.exited, output: this.output };
  }

  stop(signal = 'SIGTERM') {
    if (this.running) this.child.kill(signal);
    return this.exited;
  }
}

/** A running Lanner, seen from outside. */
export class Instance {
  static async of(program, data) {
    await until(() => / is ready\..*\n\n.*\n\n/s.test(program.output) || !program.running);
    if (!program.running) throw new Error(`Lanner did not start:\n${program.output}`);
    const addressOf = (label) => new RegExp(`${label} +(https?://[^/\\s]+)`).exec(program.output)?.[1];
    return Object.assign(new Instance(), {
      program,
      data,
      url: addressOf('(?:Dashboard|Health)'),
      otlpHttp: addressOf('OTLP/HTTP'),
      otlpGrpc: addressOf('OTLP/gRPC'),
    });
  }

  stop(signal) {
    return this.program.stop(signal);
  }

  /** As `until`, while the injected clock runs ahead. */
  inTime(condition) {
    return until(() => this.program.child.kill('SIGUSR2') && condition());
  }

  /** The URL, with its password, of the embedded `postgres` or `nats`. */
  serverUrl(name) {
    return readFileSync(join(this.data, name, 'url'), 'utf8');
  }

  serverPid(name) {
    return JSON.parse(readFileSync(join(this.data, name, 'process.json'), 'utf8')).pid;
  }

  /** The flags that make another process use this one's embedded servers as external ones. */
  get serverFlags() {
    return ['--database-url', this.serverUrl('postgres'), '--nats-url', this.serverUrl('nats')];
  }

  /** Posts an OTLP request: bytes as protobuf, and text or an object as JSON. */
  post(request, headers = {}, signal = 'logs') {
    const isBytes = request instanceof Uint8Array;
    return fetch(`${this.otlpHttp}/v1/${signal}`, {
      method: 'POST',
      headers: { 'content-type': isBytes ? 'application/x-protobuf' : 'application/json', ...headers },
      body: isBytes || typeof request === 'string' ? request : JSON.stringify(request),
    });
  }

  /** Posts a request that must be acknowledged. */
  async send(request, headers, signal) {
    const response = await this.post(request, headers, signal);
    const answer = await response.text();
    if (response.status !== 200)
      throw new Error(`The request was refused with ${response.status}: ${answer}`);
  }

  /** Waits until everything acknowledged so far can be searched. */
  stored() {
    return until(async () =>
      Object.values((await this.api('status')).signals).every(({ pending }) => pending === 0),
    );
  }

  /** Sends each service's spans, and waits until they can be searched. */
  async sendSpans(spansByService) {
    await this.send(tracesRequest(spansByService), {}, 'traces');
    await this.stored();
  }

  /** What the status says of one signal of one target. */
  async target(name, signal = 'logs') {
    const { targets } = await this.api('status');
    return targets?.find((target) => target.name === name && target.signal === signal);
  }

  get(route, parameters = {}, options = {}) {
    const pairs = (
      parameters instanceof URLSearchParams ? [...parameters] : Object.entries(parameters)
    ).flatMap(([name, values]) => [values].flat().map((value) => [name, value]));
    return fetch(`${this.url}/api/v1/${route}?${new URLSearchParams(pairs)}`, options);
  }

  async api(route, parameters) {
    const response = await this.get(route, parameters);
    if (!response.ok) throw new Error(`${route} answered ${response.status}: ${await response.text()}`);
    return response.json();
  }

  async count(q = '', signal = 'logs') {
    return (await this.api('count', { q, signal })).total;
  }

  async bodiesOf(service) {
    return (await this.records(`service:${service}`)).map(({ body }) => body);
  }

  /** Every match, oldest first unless `order` says otherwise, fetched page by page. */
  async records(q = '', { signal, ...parameters } = {}) {
    const route = signal === 'traces' ? 'spans' : 'logs';
    const records = [];
    for (let cursor = ''; cursor !== null; ) {
      const page = await this.api(route, { q, order: 'asc', limit: 10_000, ...parameters, cursor });
      records.push(...page.records);
      cursor = page.next;
    }
    return records;
  }
}
