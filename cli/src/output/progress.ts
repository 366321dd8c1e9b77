import { formatCount } from './format.ts';

const REDRAW_MS = 200;
const BAR_WIDTH = 20;

interface Done {
  share: number | undefined;
  count: number;
}

/** One line on standard error, if that is a terminal. */
export class Progress {
  readonly #timer: NodeJS.Timeout | undefined;
  readonly #started = performance.now();
  readonly #format: (count: number) => string;
  #isShown = false;

  /** `share` is from 0 to 1, where the whole is known. `format` gives a count its unit. */
  constructor(look: () => Done, format = (count: number) => formatCount(count, 'record')) {
    this.#format = format;
    if (process.stderr.isTTY) this.#timer = setInterval(() => this.#draw(look()), REDRAW_MS).unref();
  }

  /** Lets something else be printed. The line comes back under it. */
  above(print: () => void): void {
    if (this.#isShown) process.stderr.write('\r\x1b[K');
    this.#isShown = false;
    print();
  }

  end(): void {
    this.above(() => clearInterval(this.#timer));
  }

  #draw({ share, count }: Done): void {
    const seconds = (performance.now() - this.#started) / 1000;
    const done = Math.min(1, share ?? 0);
    const parts = [
      share !== undefined &&
        `${'█'.repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, '░')} ${Math.floor(done * 100)}%`,
      this.#format(count),
      `${this.#format(Math.round(count / seconds))}/s`,
      done > 0 && `${Math.ceil((seconds * (1 - done)) / done)} s left`,
    ];
    process.stderr.write(
      `\r${parts
        .filter(Boolean)
        .join('  ')
        .slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`,
    );
    this.#isShown = true;
  }
}
