import { stripVTControlCharacters } from 'node:util';

/** A longer line is cut into several records. JSON that long is rare; OTLP's may be, and has its own reader. */
export const MAX_LINE_LENGTH = 1_000_000;

/** Cuts text into lines at LF, CRLF or CR, and takes colour codes out. */
export class LineCutter {
  readonly #onLine: (line: string) => void;
  #partial = '';
  #endedInCr = false;

  constructor(onLine: (line: string) => void) {
    this.#onLine = onLine;
  }

  push(piece: string): void {
    if (piece === '') return;
    const text = this.#partial + (this.#endedInCr && piece[0] === '\n' ? piece.slice(1) : piece);
    this.#endedInCr = piece.endsWith('\r');
    const lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
    this.#partial = lines.pop() ?? '';
    for (; this.#partial.length > MAX_LINE_LENGTH; this.#partial = this.#partial.slice(MAX_LINE_LENGTH))
      lines.push(this.#partial.slice(0, MAX_LINE_LENGTH));
    const needsCleaning = text.includes('\x1b') || text.includes('\uFEFF') || text.includes('\0');
    for (const line of lines) this.#onLine(needsCleaning ? cleaned(line) : line);
  }

  end(): void {
    if (this.#partial !== '') this.#onLine(cleaned(this.#partial));
    this.#partial = '';
  }
}

/** Files that were joined have a byte-order mark each, and one that was emptied under its writer starts with NULs. */
export function cleaned(line: string): string {
  return stripVTControlCharacters(line).replace(/^[\uFEFF\0]+/, '');
}
