import { once, setMaxListeners } from 'node:events';
import type { StatusResponse } from '@lanner/protocol/api-types';
import { bySignal, type Signal } from '@lanner/protocol/otlp';
import type { AppParts } from './api/app.ts';
import { type Addresses, openEndpoints } from './api/endpoints.ts';
import { EventStreams } from './api/event-streams.ts';
import { findProblems, type HealthParts, storageStatus } from './api/health.ts';
import { Forwarding } from './forward/forwarding.ts';
import type { Target } from './forward/target.ts';
import { BUSY_RECORDS_PER_SECOND, MAX_BRIDGES } from './limits.ts';
import { History } from './query/history.ts';
import { type Outcome, Receiver } from './receive/receiver.ts';
import { type ChosenLimits, limitsOf } from './retention/plan.ts';
import { runRetention } from './retention/retention.ts';
import type { Log } from './runtime/log.ts';
import { pause } from './runtime/pause.ts';
import { openPools } from './runtime/pool.ts';
import { Rate } from './runtime/rate.ts';
import { withoutPassword } from './runtime/safe-url.ts';
import { Gate } from './server/access/gate.ts';
import { loadKeys, type Tokens } from './server/access/keys.ts';
import type { Site } from './server/access/other-sites.ts';
import type { Listener } from './server/listener.ts';
import type { Role } from './server/roles.ts';
import { Certificate, type TlsFiles } from './server/tls.ts';
import { LOGS_SIGNAL } from './signals/logs/description.ts';
import { Compactor } from './store/compactor.ts';
import { connectServers, type ServerSettings, type Servers } from './store/servers.ts';
import type { SignalDescription } from './store/signal-description.ts';
import { runTrimmer } from './store/trimmer.ts';
import { runWriter } from './store/writer.ts';
import { WriterHealth } from './store/writer-health.ts';
import type { WorkerTasks } from './worker.ts';

export interface CollectorSettings extends ServerSettings, Addresses {
  version: string;
  roles: Role[];
  tls: TlsFiles | undefined;
  site: Site;
  tokens: Tokens;
  /** Then there is a login, whether or not there are tokens. */
  isOpenToNetwork: boolean;
  limits: ChosenLimits;
  queryTimeoutMs: number;
  maxTails: number;
  targets: Target[];
  dashboardFolder: string;
  /** The built form of `workers/tasks.ts`. */
  workerFile: string;
}

/** How long a stop waits for open requests, and then for the writer. What is left stays in the stream. */
const DRAIN_MS = 5000;

/** Shorter, because a target may be slow by nature. */
const FORWARD_DRAIN_MS = 2000;

/** Puts the stages together, for the roles asked for, and takes them apart again. */
export class Collector {
  endpoints: StatusResponse['endpoints'] = { dashboard: '', otlpHttp: null, otlpGrpc: null };
  /** The tokens that Lanner has made, which the user has to be told. */
  madeTokens: Tokens = {};
  readonly #settings: CollectorSettings;
  readonly #servers: Servers;
  readonly #log: Log;
  readonly #pools: ReturnType<typeof openPools<WorkerTasks>>;
  readonly #forwarding: Forwarding;
  readonly #storedRate = new Rate();
  readonly #writerHealth = new WriterHealth();
  readonly #health: HealthParts;
  readonly #receiver: Receiver;
  readonly #history: History;
  readonly #streams: EventStreams;
  readonly #bridges = new EventStreams(MAX_BRIDGES, 'bridges');
  readonly #listeners: Listener[] = [];
  readonly #stopping = new AbortController();
  readonly #loops: Promise<void>[] = [];
  #stopped: Promise<void> | undefined;

  private constructor(settings: CollectorSettings, servers: Servers, log: Log) {
    this.#settings = settings;
    this.#servers = servers;
    this.#log = log;
    // Every loop waits on it, and each target brings several.
    setMaxListeners(0, this.#stopping.signal);
    this.#pools = openPools<WorkerTasks>(settings.workerFile, this.#has('api'));
    const { stream, searching, replica, control } = servers;
    this.#health = { sql: control, stream, writer: this.#has('store') ? this.#writerHealth : undefined };
    const { targets, version, queryTimeoutMs: timeoutMs } = settings;
    const streams = bySignal((signal) => stream.siblingFor(signal));
    const forwarding = new Forwarding({ targets, streams, pool: this.#pools.forward, log, version });
    const hasTarget = (signal: Signal) => forwarding.hasTarget(signal);
    this.#forwarding = forwarding;
    this.#receiver = new Receiver({ streams, hasTarget, pool: this.#pools.receive, log });
    this.#history = new History({
      description: LOGS_SIGNAL,
      sql: searching,
      replica,
      pool: this.#pools.search,
      log,
      timeoutMs,
    });
    this.#streams = new EventStreams(settings.maxTails, 'tails');
  }

  static async start(settings: CollectorSettings, log: Log, signal: AbortSignal): Promise<Collector> {
    const collector = new Collector(
      settings,
      await connectServers(settings, LOGS_SIGNAL.schema, log, signal),
      log,
    );
    try {
      // First, so that a new target gets the very first record that is acknowledged.
      await collector.#forwarding.enrol(collector.#has('forward'));
      await collector.#listen();
    } catch (error) {
      await collector.stop();
      throw error;
    }
    if (collector.#has('store')) collector.#startStoring(LOGS_SIGNAL);
    if (collector.#has('forward'))
      collector.#loops.push(collector.#forwarding.run(collector.#stopping.signal));
    return collector;
  }

  /** Takes a protobuf logs request from within this process, as if it had been posted. */
  receive(body: Buffer, idempotencyKey: string): Promise<Outcome> {
    return this.#receiver.receive(async () => ({
      signal: 'logs',
      body,
      encoding: 'protobuf',
      compression: 'identity',
      idempotencyKey,
      via: [],
    }));
  }

  /** Answers the requests in hand, stores what was acknowledged, and closes everything. It runs once. */
  stop(): Promise<void> {
    this.#stopped ??= this.#stop();
    return this.#stopped;
  }

  #has(role: Role): boolean {
    return this.#settings.roles.includes(role);
  }

  async #listen(): Promise<void> {
    const { tokens, isOpenToNetwork, tls, site, dashboardFolder, version } = this.#settings;
    const { stream, control, writing } = this.#servers;
    const log = this.#log;
    const keys = await loadKeys(control, tokens, isOpenToNetwork);
    this.madeTokens = keys?.made ?? {};
    const certificate = tls && new Certificate(tls);
    if (certificate) void certificate.watch(log, this.#stopping.signal);
    const editing = {
      description: LOGS_SIGNAL,
      history: this.#history,
      sql: writing,
      pool: this.#pools.search,
    };
    const tail = {
      description: LOGS_SIGNAL,
      stream,
      sql: control,
      pool: this.#pools.tail,
      history: this.#history,
    };
    const devices = { sql: control, stream, bridges: this.#bridges };
    const parts: AppParts = {
      log,
      receiver: this.#has('receive') ? this.#receiver : undefined,
      access: { gate: new Gate(keys, site.publicUrl !== undefined), site },
      whyNotReady: () => this.#whyNotReady(),
      reading: this.#has('api')
        ? { tail, streams: this.#streams, devices, editing, dashboardFolder, version }
        : undefined,
      status: () => this.#status(),
    };
    this.endpoints = await openEndpoints(this.#settings, parts, certificate, this.#listeners);
  }

  #startStoring(description: SignalDescription): void {
    const { stream, writing: sql, epochAtStart, reconnect } = this.#servers;
    const { signal } = this.#stopping;
    const [log, limits] = [this.#log, limitsOf(this.#settings.limits)];
    const [pool, health] = [this.#pools.store, this.#writerHealth];
    const stage = { description, sql, pool, log };
    const { limits: chosen, queryTimeoutMs } = this.#settings;
    const isBusy = () => this.#storedRate.perSecond > BUSY_RECORDS_PER_SECOND;
    this.#loops.push(
      runWriter(
        { ...stage, stream, rate: this.#storedRate, limits, epochAtStart, health, reconnect },
        signal,
      ),
      runTrimmer(
        { ...stage, stream, forwardedThrough: (state) => this.#forwarding.logsDoneThrough(state, signal) },
        signal,
      ),
      new Compactor({ ...stage, isBusy }).run(signal),
      runRetention({ ...stage, limits: chosen, queryTimeoutMs }, signal),
    );
  }

  async #whyNotReady(): Promise<string | undefined> {
    if (this.#stopped) return 'Lanner is stopping.';
    const { postgres, nats, writer } = await findProblems(this.#health);
    if (nats) return `NATS cannot be used: ${nats}.`;
    // Receiving goes on without Postgres: the stream holds the records until it is back.
    if (postgres && (this.#has('store') || this.#has('api'))) return `Postgres cannot be used: ${postgres}.`;
    return writer ? `Records cannot be stored: ${writer}.` : undefined;
  }

  async #status(): Promise<StatusResponse> {
    const { version, roles } = this.#settings;
    const { maxAgeMs, maxBytes } = limitsOf(this.#settings.limits);
    const ifLimited = (limit: number) => (limit === Infinity ? null : limit);
    return {
      version,
      roles,
      endpoints: this.endpoints,
      database: withoutPassword(this.#settings.databaseUrl),
      ...(await storageStatus(this.#health)),
      retention: { maxAgeSeconds: ifLimited(maxAgeMs / 1000), maxBytes: ifLimited(maxBytes) },
      received: this.#receiver.counts,
      rates: {
        receivedPerSecond: this.#receiver.rate.perSecond,
        storedPerSecond: this.#storedRate.perSecond,
      },
      unreadableBlocks: this.#history.unreadableBlocks,
      targets: await this.#forwarding.status().catch(() => null),
      active: {
        queries: this.#history.active,
        tails: this.#streams.active,
        bytesInFlight: this.#receiver.bytesInFlight,
      },
    };
  }

  async #stop(): Promise<void> {
    for (const listener of this.#listeners) listener.stopAccepting();
    this.#receiver.refuseMore();
    this.#streams.endAll();
    this.#bridges.endAll();
    await drain(async () => this.#receiver.open > 0);
    const forwarded = drain(() => this.#forwarding.isCatchingUp(), FORWARD_DRAIN_MS);
    if (this.#loops.length > 0 && this.#has('store')) {
      await drain(async () => Boolean((await storageStatus(this.#health)).pending));
    }
    await forwarded;
    for (const listener of this.#listeners) listener.close();
    this.#stopping.abort();
    // A commit that hangs on a silent server ends when its connection is closed, below.
    await Promise.race([Promise.all(this.#loops), once(AbortSignal.timeout(DRAIN_MS), 'abort')]);
    await Promise.all([this.#servers.close(), ...Object.values(this.#pools).map((pool) => pool.close())]);
  }
}

async function drain(isBusy: () => Promise<boolean>, timeoutMs = DRAIN_MS): Promise<void> {
  const deadline = AbortSignal.timeout(timeoutMs);
  while (!deadline.aborted && (await isBusy())) await pause(20, deadline);
}
