import { threadId } from 'node:worker_threads';
import { encodeReadable } from '../../export/encode-readable.ts';
import type { ReadableRecord, Resource, Scope } from '../../export/readable-record.ts';
import { checkpointOf, type RecordExport, serviceOf } from '../../export/record-export.ts';
import { Writer } from '../../export/writer.ts';
import type { Counts } from '../../record/stats.ts';
import type { Look } from '../../settings/look.ts';
import { echo } from './echo.ts';
import { keepingAlive } from './keeping-alive.ts';
import type { Link } from './link.ts';
import type { QueueSettings } from './protocol.ts';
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
  readonly #echoLook: Look | undefined;
  readonly #sources = new Map<Resource, Source>();
  readonly #tallies = new Map<number, Tally>();
  readonly #writer = new Writer();
  #logged = 0;
  #dropped = 0;

  /** `standby` takes the records if the worker ever dies. With an `echoLook`, each is printed at its call. */
  constructor(
    link: Link,
    queueOf: (resource: Resource, scope: Scope) => QueueSettings,
    standby: RecordExport,
    echoLook: Look | undefined,
  ) {
    this.#link = link;
    this.#queueOf = queueOf;
    this.#standby = standby;
    this.#echoLook = echoLook;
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
    return this.#askAll('flush', timeoutMs);
  }

  shutdown(timeoutMs: number): Promise<boolean> {
    return this.#askAll('shutdown', timeoutMs);
  }

  counts(): Counts {
    const counts = this.#standby.counts();
    counts.recordsLogged += this.#logged;
    counts.recordsDropped += this.#dropped;
    for (const tally of this.#tallies.values()) tally.addTo(counts);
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
    const showing = this.#echoLook && echo(writer, this.#echoLook, serviceOf(record.resource));
    const write = () => {
      const loggerId = this.#idOf(record);
      if (showing) this.#tallies.get(loggerId)?.noteEcho(showing);
      if (!this.#link.ring.write(loggerId, writer)) this.#dropped++;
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

  async #askAll(type: 'flush' | 'shutdown', timeoutMs: number): Promise<boolean> {
    await keepingAlive(Promise.all([...this.#sources.values()].map(({ gate }) => gate.opened)));
    if (!this.#link.hasWorker) return false;
    const answers = [...this.#tallies.keys()].map((loggerId) =>
      this.#link.ask(type, loggerId, timeoutMs, this.#echoLook !== undefined),
    );
    return (await Promise.all(answers)).every(Boolean);
  }
}
