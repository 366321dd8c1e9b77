import { EXIT_TOTAL_MS } from '../../limits.ts';
import { byExporter, type Pipeline, type Route } from './pipeline.ts';
import type { Printer } from './printer.ts';

/** Waits for records to leave, on behalf of `flush`, `shutdown` and the end of the process. */
export class Flusher {
  readonly #pipeline: Pipeline;
  readonly #printer: Printer;
  readonly #checks = new Set<() => void>();

  constructor(pipeline: Pipeline, printer: Printer) {
    this.#pipeline = pipeline;
    this.#printer = printer;
  }

  /** To be called whenever a request or the console has made progress. */
  check(): void {
    for (const check of this.#checks) check();
  }

  async flush(route: Route, timeoutMs: number): Promise<boolean> {
    const { queue, exporter } = route;
    this.#pipeline.drain();
    const mark = queue.received;
    const isWritten = route.file?.flush() ?? true;
    exporter.hurry();
    const isDone = () => {
      const left = queue.before(mark);
      const arePrinted = exporter.hasGivenUp && left.every(({ printed, count }) => printed === count);
      return (left.length === 0 || arePrinted) && (this.#printer.isIdle || queue.tally.get('printed') === 0);
    };
    const { lostBefore } = route;
    if (!(await this.#until(isDone, timeoutMs))) return false;
    route.lostBefore = queue.lost;
    return isWritten && queue.lost === lostBefore;
  }

  async shutdown(route: Route, timeoutMs: number): Promise<boolean> {
    const { queue } = route;
    const isShown = await this.#finish([route], timeoutMs, () => route.file?.finish());
    for (const batch of [...queue.batches]) queue.settle(batch, 'unsent');
    return isShown && queue.lost === route.lostBefore;
  }

  /** Delivers what it can in the time and prints the rest. Gives false if the console could not keep up. */
  finish(routes: readonly Route[], timeoutMs: number): Promise<boolean> {
    return this.#finish(routes, timeoutMs, () => this.#pipeline.finishFiles());
  }

  async #finish(routes: readonly Route[], timeoutMs: number, finishFiles: () => void): Promise<boolean> {
    this.#pipeline.drain();
    finishFiles();
    const marked = routes.map((route) => ({ route, mark: route.queue.received }));
    for (const exporter of byExporter(routes).keys()) exporter.hurry();
    const unfinished = () =>
      marked.filter(({ route, mark }) => route.queue.before(mark).length > 0).map(({ route }) => route);
    await this.#until(() => unfinished().every(isHopeless), timeoutMs);
    // A thread that is still running may have logged in the meantime.
    this.#pipeline.drain();
    for (const [exporter, queues] of byExporter(unfinished())) exporter.lastCall(queues);
    finishFiles();
    this.#printer.endLine();
    return this.#until(() => this.#printer.isIdle, EXIT_TOTAL_MS);
  }

  #until(condition: () => boolean, timeoutMs: number): Promise<boolean> {
    if (condition()) return Promise.resolve(true);
    return new Promise((resolve) => {
      const end = (isMet: boolean) => {
        clearTimeout(timer);
        this.#checks.delete(check);
        resolve(isMet);
      };
      const check = () => {
        if (condition()) end(true);
      };
      const timer = setTimeout(end, timeoutMs, false);
      this.#checks.add(check);
    });
  }
}

/** Records that cannot be printed are worth waiting for as long as something is at the other end. */
function isHopeless({ queue, exporter }: Route): boolean {
  return (
    exporter.hasGivenUp && (queue.settings.console !== 'never' || exporter.outage?.kind === 'unreachable')
  );
}
