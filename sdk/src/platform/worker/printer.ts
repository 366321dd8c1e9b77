import { isDisplayed } from '../../console/page.ts';
import { visible } from '../../console/visible.ts';
import { decodeRecords } from '../../export/decode-record.ts';
import { WARNING_INTERVAL_MS } from '../../limits.ts';
import type { LogRecord } from '../../record/log-record.ts';
import type { Look } from '../../settings/look.ts';
import { ConsoleStreams } from '../node/console-streams.ts';
import { DescriptorWriter } from '../node/descriptor-writer.ts';
import type { Batch } from './batch.ts';
import type { Queue } from './queue.ts';

export interface Printable {
  readonly queue: Queue;
  readonly batch: Batch;
}

export function printablesOf(queues: readonly Queue[]): Printable[] {
  return queues.flatMap((queue) => queue.batches.map((batch) => ({ queue, batch })));
}

/** The console: records go to the stream of their level, and what the SDK has to say goes to standard error. */
export class Printer {
  readonly #streams: ConsoleStreams;
  readonly #stdout: DescriptorWriter;
  readonly #stderr: DescriptorWriter;
  readonly #warnedAtMs = new Map<string, number>();

  constructor(onIdle: () => void) {
    this.#stdout = new DescriptorWriter(1, onIdle);
    this.#stderr = new DescriptorWriter(2, onIdle);
    this.#streams = new ConsoleStreams((descriptor, text) =>
      (descriptor === 1 ? this.#stdout : this.#stderr).write(text),
    );
  }

  get isIdle(): boolean {
    return this.#stdout.isIdle && this.#stderr.isIdle;
  }

  /** Prints the records that have not been printed yet, with those of several loggers in order of time. */
  print(candidates: readonly Printable[]): void {
    const due = candidates.filter(
      ({ queue, batch }) =>
        queue.settings.console !== 'never' && batch.printed < batch.count && this.#accepts(batch.look),
    );
    if (due.every(({ queue }) => queue === due[0].queue)) {
      // No merging is needed, so a long backlog is never decoded all at once.
      for (const one of due) this.#printMerged([one]);
    } else {
      this.#printMerged(due);
    }
  }

  /** Prints the record at `index` of a queue in place of its file, unless the console has shown it already. */
  printInstead(queue: Queue, index: number, record: LogRecord, look: Look): void {
    const { console, service } = queue.settings;
    if (isDisplayed(record, look) && (console === 'always' || index < queue.printedUpTo)) return;
    // The program may have a use of its own for standard output.
    this.#streams.add(record, look, service, console === 'never' ? 2 : undefined);
    if (!this.#streams.send()) return;
    queue.tally.addPrinted(1);
    if (console !== 'always') queue.markShown(index);
  }

  showStatus(text: string, look: Look): void {
    this.#streams.status(text, look);
  }

  /** Ends a line of dots, a bar or values. */
  endLine(): void {
    this.#streams.end();
  }

  say(message: string): void {
    this.endLine();
    this.#stderr.write(`lanner: ${visible(message)}\n`);
  }

  /** Says the message unless something was said on the same topic a moment ago. */
  warn(topic: string, message: string): void {
    const nowMs = performance.now();
    if (nowMs - (this.#warnedAtMs.get(topic) ?? Number.NEGATIVE_INFINITY) < WARNING_INTERVAL_MS) return;
    this.#warnedAtMs.set(topic, nowMs);
    this.say(message);
  }

  #accepts({ stderr }: Look): boolean {
    return this.#stdout.isAccepting && (stderr.length === 0 || this.#stderr.isAccepting);
  }

  #printMerged(due: readonly Printable[]): void {
    const entries = due.flatMap(({ queue, batch: { look, printed }, batch }) =>
      decodeRecords(batch.records(printed))
        .filter((record) => isDisplayed(record, look))
        .map((record) => ({ record, look, queue })),
    );
    if (due.length > 1) entries.sort((a, b) => Number(a.record.timeUnixNano - b.record.timeUnixNano));
    const counts = new Map<Queue, number>();
    for (const { record, look, queue } of entries) {
      this.#streams.add(record, look, queue.settings.service);
      counts.set(queue, (counts.get(queue) ?? 0) + 1);
    }
    if (!this.#streams.send()) return;
    for (const [queue, count] of counts) queue.tally.addPrinted(count);
    for (const { queue, batch } of due) {
      batch.printed = batch.count;
      queue.printedUpTo = Math.max(queue.printedUpTo, batch.first + batch.count);
    }
  }
}
