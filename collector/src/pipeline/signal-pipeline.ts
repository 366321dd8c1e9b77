import type { SignalStatus, StatusResponse } from '@lanner/protocol/api-types';
import { BUSY_RECORDS_PER_SECOND } from '../limits.ts';
import { History } from '../query/history.ts';
import type { TailParts } from '../query/tail.ts';
import type { QueryTasks } from '../query/tasks.ts';
import type { DeletingParts } from '../retention/delete-records.ts';
import { type ChosenLimits, limitsOf } from '../retention/plan.ts';
import { runRetention } from '../retention/retention.ts';
import type { RetentionTasks } from '../retention/tasks.ts';
import { type Log, messageOf } from '../runtime/log.ts';
import { pause } from '../runtime/pause.ts';
import type { Pool } from '../runtime/pool.ts';
import { Rate } from '../runtime/rate.ts';
import { Compactor } from '../store/compactor.ts';
import { newestEpoch } from '../store/progress.ts';
import type { Servers } from '../store/servers.ts';
import type { SignalDescription, StoredSignal } from '../store/signal-description.ts';
import { findProblems, type HealthParts, storageStatus } from '../store/status.ts';
import type { StoreTasks } from '../store/tasks.ts';
import { runTrimmer, type TrimmerParts } from '../store/trimmer.ts';
import { runWriter } from '../store/writer.ts';
import { WriterHealth } from '../store/writer-health.ts';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import { setUp } from '../stream/provision.ts';

export interface PipelineParts {
  description: SignalDescription;
  stream: OtlpStream;
  servers: Servers;
  pools: { store: Pool<StoreTasks>; search: Pool<QueryTasks & RetentionTasks>; tail: Pool<QueryTasks> };
  log: Log;
  limits: ChosenLimits;
  queryTimeoutMs: number;
  /** Whether new records are stored, by any process. What is stored already can be searched, and expires, either way. */
  isStored: boolean;
  /** Whether this process has the role `store`. */
  stores: boolean;
  receivedRate: Rate;
}

/** How often a writer looks whether its stream has been made. */
const STREAM_CHECK_MS = 250;

/** The stages behind one signal's stream: those that store it, and those that read it. */
export class SignalPipeline {
  readonly description: SignalDescription;
  readonly isStored: boolean;
  readonly history: History;
  readonly tailParts: TailParts;
  readonly editingParts: DeletingParts;
  readonly #parts: PipelineParts;
  readonly #storedRate = new Rate();
  readonly #writerHealth = new WriterHealth();
  readonly #health: HealthParts;
  #epochAtStart: number | undefined;

  constructor(parts: PipelineParts) {
    const { description, stream, servers, pools, log, queryTimeoutMs: timeoutMs } = parts;
    const { searching, replica, control, writing } = servers;
    const history = new History({ description, sql: searching, replica, pool: pools.search, log, timeoutMs });
    this.#parts = parts;
    this.description = description;
    this.isStored = parts.isStored;
    this.history = history;
    this.tailParts = { description, stream, sql: control, pool: pools.tail, history };
    this.editingParts = { description, history, sql: writing, pool: pools.search };
    this.#health = {
      sql: control,
      prefix: description.prefix,
      stream,
      writer: parts.stores ? this.#writerHealth : undefined,
    };
  }

  /** Before any request is served, because a tail may begin a new epoch too. */
  async prepare(): Promise<void> {
    this.#epochAtStart = await newestEpoch(this.#parts.servers.writing, this.description.prefix);
  }

  /** Runs the stages of the role `store` until `signal` aborts. */
  async run(forwardedThrough: TrimmerParts['forwardedThrough'], signal: AbortSignal): Promise<void> {
    const { description, servers, pools, log, limits, queryTimeoutMs, stream } = this.#parts;
    const stage = { description, sql: servers.writing, pool: pools.store, log };
    const isBusy = () => this.#storedRate.perSecond > BUSY_RECORDS_PER_SECOND;
    const writing = {
      ...stage,
      stream,
      rate: this.#storedRate,
      limits: limitsOf(limits, description.defaultMaxBytes),
      epochAtStart: this.#epochAtStart,
      health: this.#writerHealth,
      reconnect: servers.reconnect,
    };
    const store = async (): Promise<void> => {
      await this.#awaitStream(signal);
      await Promise.all([
        runWriter(writing, signal),
        runTrimmer({ ...stage, stream, forwardedThrough }, signal),
      ]);
    };
    await Promise.all([
      this.isStored && store(),
      new Compactor({ ...stage, isBusy }).run(signal),
      runRetention({ ...stage, limits, queryTimeoutMs }, signal),
    ]);
  }

  findProblems(): Promise<StatusResponse['problems']> {
    return findProblems(this.#health);
  }

  async status(): Promise<SignalStatus & Pick<StatusResponse, 'problems'>> {
    const { maxAgeMs, maxBytes } = limitsOf(this.#parts.limits, this.description.defaultMaxBytes);
    const ifLimited = (limit: number) => (limit === Infinity ? null : limit);
    const storage = await storageStatus(this.#health);
    return {
      ...storage,
      // What then waits in the stream waits for a target.
      ...(!this.isStored && { pending: 0, lagSeconds: 0, problems: { ...storage.problems, writer: null } }),
      retention: { maxAgeSeconds: ifLimited(maxAgeMs / 1000), maxBytes: ifLimited(maxBytes) },
      rates: {
        receivedPerSecond: this.#parts.receivedRate.perSecond,
        storedPerSecond: this.#storedRate.perSecond,
      },
    };
  }

  async #awaitStream(signal: AbortSignal): Promise<void> {
    const { stream, servers, log } = this.#parts;
    if (stream === servers.stream) return;
    while (!signal.aborted && !(await stream.isMade().catch(() => false)))
      await pause(STREAM_CHECK_MS, signal);
    if (!signal.aborted) await setUp(stream).catch((error) => log.warn(messageOf(error)));
  }
}

export type Pipelines = Record<StoredSignal, SignalPipeline>;
