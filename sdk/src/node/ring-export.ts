import { threadId } from 'node:worker_threads';
import { EXIT_DELIVERY_MS, EXIT_TOTAL_MS } from '../limits.ts';
import type { ReadableRecord, Resource, Scope } from '../otel/readable-record.ts';
import { checkpointOf, type RecordExport } from '../otel/record-export.ts';
import { encodeReadable } from '../otlp/encode-readable.ts';
import { Writer } from '../otlp/writer.ts';
import type { Counts } from '../stats.ts';
import type { Link } from './link.ts';
import { newReply, PENDING, type QueueSettings, YES } from './protocol.ts';
import { ResourceGate } from './resource-gate.ts';
import { Tally } from './tally.ts';

/** The records of one resource. The worker has a queue for each of its scopes, as it has for each `Logger`. */
interface Source {
  readonly gate: ResourceGate;
  readonly ids: Map<Scope, number>;
  /** Whether those queues were opened before the resource was complete. */
  isProvisional: boolean;
}

/** Hands another logger's records to the worker. */
export class RingExport implements RecordExport {
  readonly #link: Link;
  readonly #queueOf: (resource: Resource, scope: Scope) => QueueSettings;
  readonly #standby: RecordExport;
  readonly #sources = new Map<Resource, Source>();
  readonly #tallies = new Map<number, Tally>();
  readonly #writer = new Writer();
  #logged = 0;
  #dropped = 0;

  /** `standby` takes the records if the worker ever dies. */
  constructor(
    link: Link,
    queueOf: (resource: Resource, scope: Scope) => QueueSettings,
    standby: RecordExport,
  ) {
    this.#link = link;
    this.#queueOf = queueOf;
    this.#standby = standby;
  }

  emit(record: ReadableRecord): void {
    const link = this.#link;
    if (!link.hasWorker) {
      this.#standby.emit(record);
      return;
    }
    const { gate } = this.#sourceOf(record.resource);
    const entry = checkpointOf(record);
    if (entry) {
      gate.hold(() =>
        link.post({ type: 'checkpoint', loggerId: this.#idOf(record), entry, file: undefined }),
      );
    } else {
      this.#logged++;
      this.#encode(record, gate);
    }
    if (link.isExiting) {
      gate.open();
      link.finish();
    }
  }

  flush(timeoutMs: number): Promise<boolean> {
    return this.#askAll('flush', timeoutMs, timeoutMs);
  }

  shutdown(timeoutMs: number): Promise<boolean> {
    return this.#askAll('shutdown', timeoutMs, timeoutMs + EXIT_TOTAL_MS - EXIT_DELIVERY_MS);
  }

  counts(): Counts {
    const counts = this.#standby.counts();
    counts.recordsLogged += this.#logged;
    counts.recordsDropped += this.#dropped;
    for (const tally of this.#tallies.values()) {
      counts.recordsDelivered += tally.get('delivered');
      counts.recordsRejected += tally.get('rejected');
      counts.recordsDropped += tally.get('dropped');
      counts.recordsUnsent += tally.get('unsent');
      counts.recordsPrinted += tally.get('printed');
    }
    return counts;
  }

  #encode(record: ReadableRecord, gate: ResourceGate): void {
    const writer = gate.isOpen ? this.#writer : new Writer();
    try {
      encodeReadable(writer, record);
    } catch {
      // Only an event name or a severity text of megabytes can do this.
      this.#dropped++;
      return;
    }
    const write = () => {
      if (!this.#link.ring.write(this.#idOf(record), writer)) this.#dropped++;
    };
    if (gate.isOpen) write();
    else gate.hold(write);
  }

  #sourceOf(resource: Resource): Source {
    let source = this.#sources.get(resource);
    if (!source) {
      source = { gate: new ResourceGate(resource), ids: new Map(), isProvisional: false };
      this.#sources.set(resource, source);
    }
    return source;
  }

  #idOf({ resource, instrumentationScope: scope }: ReadableRecord): number {
    const source = this.#sourceOf(resource);
    if (source.isProvisional && !resource.asyncAttributesPending) source.ids.clear();
    source.isProvisional = resource.asyncAttributesPending === true;
    const known = source.ids.get(scope);
    if (known !== undefined) return known;
    const loggerId = this.#link.nextId();
    const tally = new Tally();
    const settings = this.#queueOf(resource, scope);
    this.#link.post({ type: 'open', loggerId, threadId, settings, tally: tally.buffer });
    source.ids.set(scope, loggerId);
    this.#tallies.set(loggerId, tally);
    return loggerId;
  }

  async #askAll(type: 'flush' | 'shutdown', timeoutMs: number, waitMs: number): Promise<boolean> {
    // Neither of the waits below keeps the event loop alive, and the caller is waiting for an answer.
    const keepAlive = setInterval(() => {}, 60_000);
    await Promise.all([...this.#sources.values()].map(({ gate }) => gate.opened));
    const { hasWorker } = this.#link;
    const answers = [...(hasWorker ? this.#tallies.keys() : [])].map(async (loggerId) => {
      const reply = newReply();
      this.#link.post({ type, loggerId, timeoutMs, reply });
      await Atomics.waitAsync(reply, 0, PENDING, waitMs).value;
      return Atomics.load(reply, 0) === YES;
    });
    const isComplete = (await Promise.all(answers)).every(Boolean);
    clearInterval(keepAlive);
    return hasWorker && isComplete;
  }
}
