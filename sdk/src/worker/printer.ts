import { Formatter } from '../console/format.ts';
import { visible } from '../console/visible.ts';
import { WARNING_INTERVAL_MS } from '../limits.ts';
import { decodeRecords } from '../otlp/decode-record.ts';
import type { Batch } from './batch.ts';
import { Output } from './output.ts';
import type { Queue } from './queue.ts';

export interface Printable {
  readonly queue: Queue;
  readonly batch: Batch;
}

/** The console: records go to standard output, and what the SDK has to say goes to standard error. */
export class Printer {
  readonly #formatter = new Formatter();
  readonly #stdout: Output;
  readonly #stderr: Output;
  readonly #warnedAtMs = new Map<string, number>();

  constructor(onIdle: () => void) {
    this.#stdout = new Output(1, onIdle);
    this.#stderr = new Output(2, onIdle);
  }

  get isIdle(): boolean {
    return this.#stdout.isIdle && this.#stderr.isIdle;
  }

  /** Prints the records that have not been printed yet, with those of several loggers in order of time. */
  print(candidates: readonly Printable[]): void {
    const due = candidates.filter(
      ({ queue, batch }) => queue.settings.console !== 'never' && batch.printed < batch.count,
    );
    if (due.length === 0 || !this.#stdout.isAccepting) return;
    if (due.every(({ queue }) => queue === due[0].queue)) {
      // No merging is needed, so a long backlog is never decoded all at once.
      for (const one of due) this.#printMerged([one]);
    } else {
      this.#printMerged(due);
    }
  }

  say(message: string): void {
    this.#stderr.write(`lanner: ${visible(message)}\n`);
  }

  /** Says the message unless something was said on the same topic a moment ago. */
  warn(topic: string, message: string): void {
    const nowMs = performance.now();
    if (nowMs - (this.#warnedAtMs.get(topic) ?? Number.NEGATIVE_INFINITY) < WARNING_INTERVAL_MS) return;
    this.#warnedAtMs.set(topic, nowMs);
    this.say(message);
  }

  #printMerged(due: readonly Printable[]): void {
    const entries = due.flatMap(({ queue: { settings }, batch }) =>
      decodeRecords(batch.records(batch.printed)).map((record) => ({ record, settings })),
    );
    if (due.length > 1) entries.sort((a, b) => Number(a.record.timeUnixNano - b.record.timeUnixNano));
    const lines = entries.flatMap(({ record, settings }) =>
      this.#formatter.lines(record, settings.format, settings.service),
    );
    if (!this.#stdout.write(`${lines.join('\n')}\n`)) return;
    for (const { queue, batch } of due) {
      queue.tally.addPrinted(batch.count - batch.printed);
      batch.printed = batch.count;
    }
  }
}
