import type { ReadableRecord } from '../export/readable-record.ts';
import type { RecordExport } from '../export/record-export.ts';
import { FLUSH_TIMEOUT_MS } from '../limits.ts';
import { openExport } from '../platform/node/open-export.ts';
import { readOutsideSettings } from '../platform/node/outside-settings.ts';
import { type Stats, summarise } from '../record/stats.ts';
import type { LoggerOptions } from '../settings/options.ts';
import { failure } from '../settings/setting-checks.ts';
import { parseOptions } from '../settings/settings.ts';

const OPTIONS = [
  'endpoint',
  'token',
  'console',
  'format',
  'queueSize',
  'workerIntervalMs',
  'dashboard',
  'autoOpen',
] as const;

/** The options of a `Logger` that are about export. They mean the same here. */
export type ProcessorOptions = Pick<LoggerOptions, (typeof OPTIONS)[number]>;

/** A `LogRecordProcessor` that exports over OTLP, and prints records while no collector takes them. */
export class LannerLogRecordProcessor {
  /** @internal By this a bridge tells that the processor sends to the same collector. */
  readonly lannerAddress: { readonly endpoint: string | undefined };
  readonly #export: RecordExport;
  readonly #queueSize: number;
  readonly #createdAtMs = performance.now();
  #turnedAway = 0;
  #shutdown: Promise<unknown> | undefined;

  /** Throws a `TypeError` that names any invalid setting. */
  constructor(options: ProcessorOptions = {}) {
    const unknown = Object.keys(Object(options)).find((key) => !OPTIONS.some((option) => option === key));
    if (unknown !== undefined) {
      throw failure(`unknown option ${JSON.stringify(unknown)}; the options are ${OPTIONS.join(', ')}`);
    }
    const settings = parseOptions('processor', options, readOutsideSettings());
    this.lannerAddress = { endpoint: settings.endpoint };
    this.#queueSize = settings.queueSize;
    this.#export = openExport(settings);
  }

  /** Takes a snapshot of the record and queues it. The provider calls this. */
  onEmit(record: ReadableRecord): void {
    if (this.#shutdown) this.#turnedAway++;
    else this.#export.emit(record);
  }

  /** Resolves once all is delivered or printed, or after 5 s. It never rejects. */
  async forceFlush(): Promise<void> {
    await (this.#shutdown ?? this.#export.flush(FLUSH_TIMEOUT_MS));
  }

  /** Flushes, prints what could not be delivered, and takes no more records. */
  async shutdown(): Promise<void> {
    this.#shutdown ??= this.#export.shutdown(FLUSH_TIMEOUT_MS);
    await this.#shutdown;
  }

  /** Says what has become of every record so far. */
  stats(): Stats {
    const counts = this.#export.counts();
    counts.recordsLogged += this.#turnedAway;
    counts.recordsDropped += this.#turnedAway;
    return summarise(counts, this.#queueSize, performance.now() - this.#createdAtMs);
  }
}
