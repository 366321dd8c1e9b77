import type { QueueSettings } from '../node/protocol.ts';
import { RingReader } from '../node/ring.ts';
import { Tally } from '../node/tally.ts';
import { Exporter } from './exporter.ts';
import type { Printer } from './printer.ts';
import { Queue } from './queue.ts';
import { Transport } from './transport.ts';

/** A logger, as the worker sees it. */
export interface Route {
  readonly queue: Queue;
  readonly exporter: Exporter;
  readonly threadId: number;
  /** `queue.lost` at the last flush. */
  lostBefore: number;
}

/** Carries records from each thread's ring to their logger's queue. */
export class Pipeline {
  readonly routes = new Map<number, Route>();
  readonly #rings = new Map<RingReader, number>();
  readonly #exporters = new Map<string, Exporter>();
  readonly #orphans = new Set<number>();
  readonly #printer: Printer;
  readonly #onProgress: () => void;

  constructor(printer: Printer, onProgress: () => void) {
    this.#printer = printer;
    this.#onProgress = onProgress;
  }

  /** Follows a ring until its thread ends. */
  async attach(threadId: number, buffer: SharedArrayBuffer): Promise<void> {
    const ring = new RingReader(buffer);
    this.#rings.set(ring, threadId);
    while (this.#rings.has(ring)) {
      await ring.wait(!this.#drain(ring));
      // Under load the wait can be over at once, and sockets need their turn too.
      await new Promise(setImmediate);
    }
  }

  endThread(threadId: number): void {
    this.drain();
    for (const [ring, owner] of this.#rings) {
      if (owner !== threadId) continue;
      this.#rings.delete(ring);
      ring.interrupt();
    }
    for (const [loggerId, route] of this.routes) {
      if (route.threadId === threadId) this.#orphans.add(loggerId);
    }
    this.sweep();
  }

  open(loggerId: number, threadId: number, settings: QueueSettings, tally: SharedArrayBuffer): void {
    const key = JSON.stringify(settings.target);
    const exporter =
      this.#exporters.get(key) ??
      new Exporter(new Transport(settings.target), this.#printer, this.#onProgress);
    this.#exporters.set(key, exporter);
    const queue = new Queue(settings, new Tally(tally));
    this.routes.set(loggerId, { queue, exporter, threadId, lostBefore: 0 });
  }

  /** Forgets a logger that will log no more, once its records have left. */
  release(loggerId: number): void {
    this.drain();
    this.#orphans.add(loggerId);
    this.sweep();
  }

  sweep(): void {
    for (const loggerId of this.#orphans) {
      if (this.routes.get(loggerId)?.queue.batches.length) continue;
      this.routes.delete(loggerId);
      this.#orphans.delete(loggerId);
    }
  }

  drain(): void {
    for (const ring of this.#rings.keys()) this.#drain(ring);
  }

  #drain(ring: RingReader): boolean {
    const touched = new Set<Route>();
    let lastId = 0;
    let route: Route | undefined;
    const hadRecords = ring.drain((loggerId, bytes, start, length) => {
      if (loggerId !== lastId) {
        lastId = loggerId;
        route = this.routes.get(loggerId);
        if (route) touched.add(route);
      }
      // A record can overtake the message that introduces its logger.
      route?.queue.append(bytes, start, length);
      return route !== undefined;
    });
    const echoed = [...touched].filter(({ queue }) => queue.settings.console === 'always');
    this.#printer.print(echoed.flatMap(({ queue }) => queue.batches.map((batch) => ({ queue, batch }))));
    for (const [exporter, queues] of byExporter(touched)) exporter.accept(queues);
    return hadRecords;
  }
}

export function byExporter(routes: Iterable<Route>): Map<Exporter, Queue[]> {
  const groups = new Map<Exporter, Queue[]>();
  for (const { exporter, queue } of routes) {
    const queues = groups.get(exporter) ?? [];
    queues.push(queue);
    groups.set(exporter, queues);
  }
  return groups;
}
