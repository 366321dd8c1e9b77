import { once, setMaxListeners } from 'node:events';
import type { StatusResponse } from '@lanner/protocol/api-types';
import { bySignal, type Signal } from '@lanner/protocol/otlp';
import type { AppParts } from './api/app.ts';
import { type Addresses, openEndpoints } from './api/endpoints.ts';
import { EventStreams } from './api/event-streams.ts';
import { Forwarding } from './forward/forwarding.ts';
import type { Target } from './forward/target.ts';
import { MAX_BRIDGES } from './limits.ts';
import { SignalPipeline } from './pipeline/signal-pipeline.ts';
import type { History } from './query/history.ts';
import { sum } from './query/summaries/tallies.ts';
import { type Outcome, Receiver } from './receive/receiver.ts';
import type { ChosenLimits } from './retention/plan.ts';
import type { Log } from './runtime/log.ts';
import { pause } from './runtime/pause.ts';
import { openPools } from './runtime/pool.ts';
import { withoutPassword } from './runtime/safe-url.ts';
import { Gate } from './server/access/gate.ts';
import { loadKeys, type Tokens } from './server/access/keys.ts';
import type { Site } from './server/access/other-sites.ts';
import type { Listener } from './server/listener.ts';
import type { Role } from './server/roles.ts';
import { Certificate, type TlsFiles } from './server/tls.ts';
import { DESCRIPTIONS } from './signals/index.ts';
import { connectServers, type ServerSettings, type Servers } from './store/servers.ts';
import { byStoredSignal, STORED_SIGNALS, type StoredSignal } from './store/signal-description.ts';
import type { WorkerTasks } from './worker.ts';

export interface CollectorSettings extends ServerSettings, Addresses {
  version: string;
  roles: Role[];
  tls: TlsFiles | undefined;
  site: Site;
  tokens: Tokens;
  /** Then there is a login, whether or not there are tokens. */
  isOpenToNetwork: boolean;
  store: StoredSignal[];
  limits: Record<StoredSignal, ChosenLimits>;
  queryTimeoutMs: number;
  maxTails: number;
  targets: Target[];
  dashboardFolder: string;
  /** The built form of `worker.ts`. */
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
  readonly #receiver: Receiver;
  readonly #pipelines: Record<StoredSignal, SignalPipeline>;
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
    const { targets, version, queryTimeoutMs, limits, store } = settings;
    const pools = this.#pools;
    const streams = bySignal((signal) => servers.stream.siblingFor(signal));
    const isStored = (signal: Signal) => store.some((name) => name === signal);
    const forwarding = new Forwarding({ targets, streams, isStored, pool: pools.forward, log, version });
    const isWanted = async (signal: Signal) => isStored(signal) || forwarding.hasTarget(signal);
    this.#forwarding = forwarding;
    this.#receiver = new Receiver({ streams, isWanted, pool: pools.receive, log });
    this.#pipelines = byStoredSignal(
      (signal) =>
        new SignalPipeline({
          description: DESCRIPTIONS[signal],
          stream: streams[signal],
          servers,
          pools,
          log,
          limits: limits[signal],
          queryTimeoutMs,
          isStored: isStored(signal),
          stores: this.#has('store'),
          receivedRate: this.#receiver.rates[signal],
        }),
    );
    this.#streams = new EventStreams(settings.maxTails, 'tails');
  }

  static async start(settings: CollectorSettings, log: Log, signal: AbortSignal): Promise<Collector> {
    const collector = new Collector(settings, await connectServers(settings, log, signal), log);
    try {
      await Promise.all(collector.#all.map((pipeline) => pipeline.prepare()));
      // Early, so that a new target gets the very first record that is acknowledged.
      await collector.#forwarding.enrol(collector.#has('forward'));
      await collector.#listen();
    } catch (error) {
      await collector.stop();
      throw error;
    }
    if (collector.#has('store')) collector.#startStoring();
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

  get #all(): SignalPipeline[] {
    return Object.values(this.#pipelines);
  }

  #has(role: Role): boolean {
    return this.#settings.roles.includes(role);
  }

  async #listen(): Promise<void> {
    const { tokens, isOpenToNetwork, tls, site, dashboardFolder, version } = this.#settings;
    const { stream, control } = this.#servers;
    const log = this.#log;
    const keys = await loadKeys(control, tokens, isOpenToNetwork);
    this.madeTokens = keys?.made ?? {};
    const certificate = tls && new Certificate(tls);
    if (certificate) void certificate.watch(log, this.#stopping.signal);
    const devices = { sql: control, stream, bridges: this.#bridges };
    const parts: AppParts = {
      log,
      receiver: this.#has('receive') ? this.#receiver : undefined,
      access: { gate: new Gate(keys, site.publicUrl !== undefined), site },
      whyNotReady: () => this.#whyNotReady(),
      reading: this.#has('api')
        ? { pipelines: this.#pipelines, streams: this.#streams, devices, dashboardFolder, version }
        : undefined,
      status: () => this.#status(),
    };
    this.endpoints = await openEndpoints(this.#settings, parts, certificate, this.#listeners);
  }

  #startStoring(): void {
    const { signal } = this.#stopping;
    for (const pipeline of this.#all) {
      const { name } = pipeline.description;
      this.#loops.push(pipeline.run((state) => this.#forwarding.doneThrough(name, state, signal), signal));
    }
  }

  async #whyNotReady(): Promise<string | undefined> {
    if (this.#stopped) return 'Lanner is stopping.';
    const { postgres, nats, writer } = firstProblems(
      await Promise.all(this.#all.map((each) => each.findProblems())),
    );
    if (nats) return `NATS cannot be used: ${nats}.`;
    // Receiving goes on without Postgres: the stream holds the records until it is back.
    if (postgres && (this.#has('store') || this.#has('api'))) return `Postgres cannot be used: ${postgres}.`;
    return writer ? `Records cannot be stored: ${writer}.` : undefined;
  }

  async #status(): Promise<StatusResponse> {
    const { version, roles } = this.#settings;
    const statuses = await Promise.all(this.#all.map((pipeline) => pipeline.status()));
    const signals = statuses.flatMap(({ problems, ...status }, number) => {
      const { isStored, description } = this.#all[number];
      return isStored ? [[description.name, status]] : [];
    });
    const total = (figure: (history: History) => number) =>
      sum(this.#all.map(({ history }) => figure(history)));
    return {
      version,
      roles,
      endpoints: this.endpoints,
      database: withoutPassword(this.#settings.databaseUrl),
      ...statuses[STORED_SIGNALS.indexOf('logs')],
      problems: firstProblems(statuses.map(({ problems }) => problems)),
      signals: Object.fromEntries(signals),
      received: this.#receiver.counts,
      unreadableBlocks: total(({ unreadableBlocks }) => unreadableBlocks),
      targets: await this.#forwarding.status().catch(() => null),
      active: {
        queries: total(({ active }) => active),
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
      await drain(async () =>
        (await Promise.all(this.#all.map((each) => each.status()))).some(({ pending }) => pending),
      );
    }
    await forwarded;
    for (const listener of this.#listeners) listener.close();
    this.#stopping.abort();
    // A commit that hangs on a silent server ends when its connection is closed, below.
    await Promise.race([Promise.all(this.#loops), once(AbortSignal.timeout(DRAIN_MS), 'abort')]);
    await Promise.all([this.#servers.close(), ...Object.values(this.#pools).map((pool) => pool.close())]);
  }
}

function firstProblems(all: StatusResponse['problems'][]): StatusResponse['problems'] {
  const first = (name: keyof StatusResponse['problems']) =>
    all.find((problems) => problems[name])?.[name] ?? null;
  return { postgres: first('postgres'), nats: first('nats'), writer: first('writer') };
}

async function drain(isBusy: () => Promise<boolean>, timeoutMs = DRAIN_MS): Promise<void> {
  const deadline = AbortSignal.timeout(timeoutMs);
  while (!deadline.aborted && (await isBusy())) await pause(20, deadline);
}
