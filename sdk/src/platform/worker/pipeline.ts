import { ByteReader } from '@lanner/protocol/protobuf';
import { isWritten } from '../../console/page.ts';
import { decodeRecord } from '../../export/decode-record.ts';
import { GATHER_MS } from '../../limits.ts';
import { LogFile } from '../node/log-file.ts';
import type { Notice, QueueSettings } from '../node/protocol.ts';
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
  readonly file: LogFile | undefined;
  readonly threadId: number;
  /** `queue.lost` at the last flush. */
  lostBefore: number;
  /** The newest state of a progress bar, until it is drawn or a record comes after it. */
  status?: string | undefined;
}

/** Carries records from each thread's ring to their logger's queue. */
export class Pipeline {
  readonly routes = new Map<number, Route>();
  readonly #rings = new Map<RingReader, number>();
  readonly #exporters = new Map<string, Exporter>();
  /** Loggers with one path share its order of lines and its DTS lines. */
  readonly #files = new Map<string, LogFile>();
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
      await ring.wait(!this.#drain(ring), this.#gatherMs(threadId));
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
    this.routes.set(loggerId, { queue, exporter, file: this.#openFile(settings), threadId, lostBefore: 0 });
    // The thread's ring may be waiting out a longer interval.
    for (const [ring, owner] of this.#rings) if (owner === threadId) ring.interrupt();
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

  /** Writes what is held for any file, also for loggers that are gone. */
  finishFiles(): void {
    for (const file of this.#files.values()) file.finish();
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
        route = this.routes.get(Math.abs(loggerId));
        if (route) touched.add(route);
      }
      // A record can overtake the message that introduces its logger.
      if (route === undefined) return false;
      if (loggerId < 0) {
        takeNotice(route, JSON.parse(Buffer.from(bytes.subarray(start, start + length)).toString()));
      } else {
        route.queue.append(bytes, start, length);
        route.status = undefined;
        if (route.file) this.#addToFile(route.file, route.queue, bytes.subarray(start, start + length));
      }
      return true;
    });
    for (const [exporter, queues] of byExporter(touched)) exporter.accept(queues);
    for (const each of touched) {
      each.file?.writeIfDue();
      this.#drawStatus(each);
    }
    return hadRecords;
  }

  /** The loggers of a thread share its ring, so the shortest of their intervals applies. */
  #gatherMs(threadId: number): number {
    let shortest = Number.POSITIVE_INFINITY;
    for (const route of this.routes.values()) {
      if (route.threadId === threadId) shortest = Math.min(shortest, route.queue.settings.workerIntervalMs);
    }
    return Number.isFinite(shortest) ? shortest : GATHER_MS;
  }

  #openFile({ file: settings }: QueueSettings): LogFile | undefined {
    if (settings === undefined) return undefined;
    const file =
      this.#files.get(settings.path) ?? new LogFile(settings, (message) => this.#printer.say(message));
    this.#files.set(settings.path, file);
    return file;
  }

  #addToFile(file: LogFile, queue: Queue, bytes: Uint8Array): void {
    const { look, settings } = queue;
    const index = queue.received - 1;
    const record = decodeRecord(new ByteReader(Buffer.from(bytes)), bytes.length);
    // With no console, the file is where a record shows.
    if (settings.console === 'never') queue.markShown(index);
    if (!isWritten(record, look)) return;
    file.add(record, look, settings.service, () => this.#printer.printInstead(queue, index, record, look));
  }

  #drawStatus(route: Route): void {
    const { queue, exporter, status } = route;
    const isPrinting = queue.settings.console === 'fallback' && exporter.outage !== undefined;
    if (status === '' || (status !== undefined && isPrinting)) this.#printer.showStatus(status, queue.look);
    route.status = undefined;
  }
}

function takeNotice(route: Route, notice: Notice): void {
  if ('look' in notice) route.queue.look = notice.look;
  else if ('status' in notice) route.status = notice.status;
  else route.file?.clear();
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
