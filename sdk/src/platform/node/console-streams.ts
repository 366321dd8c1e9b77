import { isatty } from 'node:tty';
import { Formatter } from '../../console/format.ts';
import { Page } from '../../console/page.ts';
import type { LogRecord } from '../../record/log-record.ts';
import { severityText } from '../../record/severity.ts';
import type { Look } from '../../settings/look.ts';
import { consoleState } from './console-state.ts';

export type Descriptor = 1 | 2;

/** Lays records out on standard output and standard error, and gathers the text until `send`. */
export class ConsoleStreams {
  readonly #write: (descriptor: Descriptor, text: string) => boolean;
  readonly #state = consoleState();
  readonly #id = Atomics.add(this.#state.lastId, 0, 1) + 1;
  readonly #formatter = new Formatter(this.#state.stampMs);
  readonly #streams = { 1: this.#open(1), 2: this.#open(2) };
  #descriptor: Descriptor = 1;
  #text = '';
  #hasFailed = false;

  /** `write` gives false if the text will not be shown. */
  constructor(write: (descriptor: Descriptor, text: string) => boolean) {
    this.#write = write;
  }

  add(record: LogRecord, look: Look, service: string, descriptor = descriptorOf(record, look)): void {
    const { page, hasColor } = this.#turnTo(descriptor);
    this.#text += page.add(record, look, service, look.color === 'auto' ? hasColor : look.color);
  }

  /** Redraws a progress bar. */
  status(text: string, look: Look): void {
    if (!look.verbose || look.format === 'json') return;
    const { page } = this.#turnTo(look.stderr.includes('INFO') ? 2 : 1);
    this.#text += page.status(text);
    this.send();
  }

  /** Ends a line of dots, a bar or values, so that what comes next starts a line. */
  end(): void {
    this.#takeOver();
    this.#text += this.#streams[this.#descriptor].page.end();
    this.send();
  }

  /** Gives false if anything added since the last call will not be shown. */
  send(): boolean {
    if (this.#text !== '')
      this.#state.openLine.set(
        this.#streams[this.#descriptor].page.isOpen ? [this.#id, this.#descriptor] : [0, 0],
      );
    const isShown = (this.#text === '' || this.#write(this.#descriptor, this.#text)) && !this.#hasFailed;
    this.#text = '';
    this.#hasFailed = false;
    return isShown;
  }

  /** Both streams may lead to one terminal, so text is written in order and never onto an open line. */
  #turnTo(descriptor: Descriptor): { page: Page; hasColor: boolean } {
    this.#takeOver();
    if (descriptor !== this.#descriptor) {
      this.#text += this.#streams[this.#descriptor].page.end();
      this.#hasFailed = !this.send();
      this.#descriptor = descriptor;
    }
    return this.#streams[descriptor];
  }

  /** Another thread may have ended the line that was open here, or have opened one of its own. */
  #takeOver(): void {
    const { openLine } = this.#state;
    if (this.#text !== '' || openLine[0] === this.#id) return;
    this.#streams[this.#descriptor].page.end();
    if (openLine[0] === 0) return;
    this.#write(openLine[1] === 2 ? 2 : 1, '\n');
    openLine.fill(0);
  }

  // https://no-color.org and https://force-color.org
  #open(descriptor: Descriptor): { page: Page; hasColor: boolean } {
    const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
    const isTerminal = isatty(descriptor) && TERM !== 'dumb';
    const isWanted = FORCE_COLOR ? !/^(?:0|false)$/.test(FORCE_COLOR) : isTerminal;
    return { page: new Page(this.#formatter, isTerminal), hasColor: isWanted && !NO_COLOR };
  }
}

function descriptorOf({ severity }: LogRecord, { stderr }: Look): Descriptor {
  return stderr.includes(severityText(severity)) ? 2 : 1;
}
