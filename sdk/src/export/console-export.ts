import type { Screen } from '../console/screen.ts';
import type { Counts } from '../record/stats.ts';
import type { ConsoleMode } from '../settings/options.ts';
import type { ReadableRecord } from './readable-record.ts';
import { checkpointOf, noCounts, printableOf, type RecordExport, serviceOf } from './record-export.ts';

/** Prints each record during the call and exports nothing, after saying once why. */
export class ConsoleExport implements RecordExport {
  readonly #screen: Screen | undefined;
  readonly #counts = noCounts();
  #why: string | undefined;
  #hasLost = false;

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
    const showing = this.#screen?.print(printableOf(record), serviceOf(record.resource), this.#screen.look);
    if (showing === 'printed') this.#counts.recordsPrinted++;
    else this.#hasLost ||= showing !== 'hidden';
  }

  async flush(): Promise<boolean> {
    const hadLost = this.#hasLost;
    this.#hasLost = false;
    return !hadLost;
  }

  shutdown(): Promise<boolean> {
    return this.flush();
  }

  counts(): Counts {
    return { ...this.#counts };
  }
}
