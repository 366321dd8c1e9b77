import { closeSync, constants, mkdirSync, openSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { Page } from '../../console/page.ts';
import { FILE_RETRIES, FILE_RETRY_MS } from '../../limits.ts';
import type { LogRecord } from '../../record/log-record.ts';
import type { Look } from '../../settings/look.ts';
import { errorCode } from './error-code.ts';
import type { FileSettings } from './protocol.ts';
import { after } from './timers.ts';

/** Without the last flag, a named pipe that nobody reads would stop the thread. Windows has no such flag. */
const FLAGS = constants.O_WRONLY | constants.O_CREAT | (constants.O_NONBLOCK ?? 0);

/** A log file. It is opened for each write, so it may be rotated, or live on a drive that comes and goes. */
export class LogFile {
  readonly #settings: FileSettings;
  readonly #say: (message: string) => void;
  #page = new Page();
  #text = '';
  /** How much of the text a write that failed halfway has left in the file. */
  #writtenBytes = 0;
  /** For each record in the text, a function that prints it instead. */
  #fallbacks: (() => void)[] = [];
  #mustEmpty: boolean;
  #failures = 0;
  #isAbandoned = false;
  #cancelTimer: (() => void) | undefined;

  constructor(settings: FileSettings, say: (message: string) => void) {
    this.#settings = settings;
    this.#say = say;
    this.#mustEmpty = !settings.append;
    this.#attempt();
  }

  add(record: LogRecord, look: Look, service: string, printInstead: () => void): void {
    if (this.#isAbandoned) {
      printInstead();
      return;
    }
    this.#text += this.#page.add(record, look, service);
    this.#fallbacks.push(printInstead);
  }

  /** Writes if enough records have gathered, and otherwise sees to it that they are written in time. */
  writeIfDue(): void {
    if (this.#failures === 0 && this.#fallbacks.length >= this.#settings.flushEvery) this.flush();
    else this.#schedule();
  }

  /** Gives false if records are still held. */
  flush(): boolean {
    if (this.#text !== '') this.#attempt();
    return this.#text === '';
  }

  /** Empties the file, and forgets what is held for it. */
  clear(): void {
    if (this.#isAbandoned) return;
    this.#page = new Page();
    this.#text = '';
    this.#fallbacks = [];
    this.#writtenBytes = 0;
    this.#mustEmpty = true;
    this.#attempt();
  }

  /** The last chance: what cannot be written now is printed. */
  finish(): void {
    this.#text += this.#page.end();
    if (!this.flush()) this.#abandon();
  }

  #attempt(): void {
    this.#cancelTimer?.();
    this.#cancelTimer = undefined;
    try {
      this.#write();
      this.#text = '';
      this.#fallbacks = [];
      this.#writtenBytes = 0;
      this.#failures = 0;
    } catch (error) {
      if (this.#failures++ === 0) {
        const reason = errorCode(error) ?? error;
        this.#say(`cannot write to ${this.#settings.path} (${reason}); keeping its records to try again`);
      }
      if (this.#failures > FILE_RETRIES) this.#abandon();
      this.#schedule();
    }
  }

  #write(): void {
    const { path } = this.#settings;
    const bytes = Buffer.from(this.#text);
    mkdirSync(dirname(path), { recursive: true });
    const descriptor = openSync(path, FLAGS | (this.#mustEmpty ? constants.O_TRUNC : constants.O_APPEND));
    this.#mustEmpty = false;
    try {
      while (this.#writtenBytes < bytes.length) {
        this.#writtenBytes += writeSync(descriptor, bytes, this.#writtenBytes);
      }
    } finally {
      closeSync(descriptor);
    }
  }

  #schedule(): void {
    if (this.#text === '') return;
    const delayMs = this.#failures > 0 ? FILE_RETRY_MS : this.#settings.flushDelayMs;
    this.#cancelTimer ??= after(delayMs, () => this.#attempt());
  }

  #abandon(): void {
    this.#cancelTimer?.();
    this.#isAbandoned = true;
    this.#text = '';
    this.#say(`giving up on ${this.#settings.path}; printing its records here instead`);
    for (const printInstead of this.#fallbacks.splice(0)) printInstead();
  }
}
