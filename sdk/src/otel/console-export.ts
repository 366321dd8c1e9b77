import type { ConsoleMode } from '../options.ts';
import type { Counts } from '../stats.ts';
import type { ReadableRecord } from './readable-record.ts';
import { checkpointOf, noCounts, printableOf, type RecordExport, serviceOf } from './record-export.ts';
import type { Screen } from './screen.ts';

/** Prints each record during the call and exports nothing, after saying once why. */
export class ConsoleExport implements RecordExport {
  readonly #screen: Screen | undefined;
  readonly #counts = noCounts();
  #why: string | undefined;

  constructor(screen: Screen, mode: ConsoleMode, why: string) {
    this.#screen = mode === 'never' ? undefined : screen;
    this.#why = why;
  }

  emit(record: ReadableRecord): void {
    if (checkpointOf(record)) return;
    this.#counts.recordsLogged++;
    this.#counts.recordsUnsent++;
    if (this.#why) this.#screen?.say(`${this.#why}; printing records here instead`);
    this.#why = undefined;
    if (this.#screen?.print(printableOf(record), serviceOf(record.resource))) this.#counts.recordsPrinted++;
  }

  async flush(): Promise<boolean> {
    return this.#counts.recordsPrinted === this.#counts.recordsLogged;
  }

  shutdown(): Promise<boolean> {
    return this.flush();
  }

  counts(): Counts {
    return { ...this.#counts };
  }
}
