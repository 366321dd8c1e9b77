import { closeSync, fstatSync, openSync, readFileSync, readSync, renameSync } from 'node:fs';

/** A server that writes more between two looks repeats itself, so the end is enough. */
const MAX_NEWS_BYTES = 64 * 1024;

const ENDING_LINES = 8;

/** The file that an embedded server's output goes to. */
export class ServerLog {
  readonly path: string;
  #readBytes = 0;

  constructor(path: string) {
    this.path = path;
  }

  /** Puts the last run's log aside. */
  begin(): void {
    try {
      renameSync(this.path, `${this.path}.old`);
    } catch {
      // There is none; or, on Windows, the last run still has it open, and then it just goes on.
    }
    this.#readBytes = 0;
  }

  all(): string {
    try {
      return readFileSync(this.path, 'utf8');
    } catch {
      return '';
    }
  }

  /** Its last lines, as the end of a message. */
  ending(): string {
    const lines = this.all().trim().split(/\r?\n/).slice(-ENDING_LINES);
    return lines[0] ? `${this.path} ends:\n  ${lines.join('\n  ')}` : `${this.path} is empty.`;
  }

  /** What has been written since the last call, as far as it can be read. */
  news(): string {
    let file: number | undefined;
    try {
      file = openSync(this.path, 'r');
      const { size } = fstatSync(file);
      const bytes = Buffer.alloc(Math.max(0, Math.min(size - this.#readBytes, MAX_NEWS_BYTES)));
      readSync(file, bytes, 0, bytes.length, size - bytes.length);
      this.#readBytes = size;
      return bytes.toString();
    } catch {
      return '';
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }
}
