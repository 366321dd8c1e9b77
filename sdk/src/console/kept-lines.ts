import type { LogRecord } from '../record/log-record.ts';
import type { Look } from '../settings/look.ts';
import { isWritten, Page } from './page.ts';
import { visible } from './visible.ts';

/** Fills `utLines` with what a file would get, and with each new state of a progress bar. */
export class KeptLines {
  readonly #lines: string[];
  readonly #service: string;
  readonly #page = new Page();
  /** The last line while it is still growing, as a line of dots does. */
  #open = '';

  constructor(lines: string[], service: string) {
    this.#lines = lines;
    this.#service = service;
  }

  print(record: LogRecord, look: Look): 'printed' | 'hidden' {
    if (!isWritten(record, look)) return 'hidden';
    // The test has emptied the lines since, or a bar has come between.
    if (this.#open !== '' && this.#lines.at(-1) !== this.#open) this.#page.end();
    else if (this.#open !== '') this.#lines.pop();
    const start = this.#page.isOpen ? this.#open : '';
    const added = (start + this.#page.add(record, look, this.#service)).split('\n');
    this.#open = added.at(-1) ?? '';
    for (const line of this.#open === '' ? added.slice(0, -1) : added) this.#lines.push(line);
    return 'printed';
  }

  showStatus(text: string, { verbose, format }: Look): void {
    const line = visible(text);
    if (verbose && format !== 'json' && line !== '' && line !== this.#lines.at(-1)) this.#lines.push(line);
  }
}
