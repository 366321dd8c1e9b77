import { DISPLAY_KEY, KIND_KEY, STATUS_KEY } from '../record/keys.ts';
import type { LogRecord } from '../record/log-record.ts';
import { ERROR, severityText } from '../record/severity.ts';
import type { Value } from '../record/snapshot.ts';
import type { Look } from '../settings/look.ts';
import { Formatter } from './format.ts';
import { visible } from './visible.ts';

const ERASE_LINE = '\r\x1b[K';

const COLOR_BY_SEVERITY: Record<string, string | undefined> = {
  TRACE: '90',
  DEBUG: '90',
  WARN: '33',
  ERROR: '31',
  FATAL: '1;31',
};
const COLOR_BY_KIND = new Map<Value, string>([
  ['start', '1'],
  ['highlight', '36'],
  ['ok', '32'],
  ['success', '32'],
  ['bug', '35'],
]);

export function isWritten({ severity }: LogRecord, { verbose }: Look): boolean {
  return verbose || severity >= ERROR;
}

export function isDisplayed(record: LogRecord, look: Look): boolean {
  return isWritten(record, look) && record.attributes[DISPLAY_KEY] !== false;
}

/** The text of one stream or file. It remembers a last line that is still open: dots, a bar, or values. */
export class Page {
  readonly #formatter: Formatter;
  readonly #isTerminal: boolean;
  #open: 'dots' | 'progress' | 'values' | undefined;
  #dots = 0;

  constructor(formatter = new Formatter(), isTerminal = false) {
    this.#formatter = formatter;
    this.#isTerminal = isTerminal;
  }

  get isOpen(): boolean {
    return this.#open !== undefined;
  }

  /** The text that adds a record. */
  add(record: LogRecord, look: Look, service: string, hasColor = false): string {
    const lines = this.#formatter.lines(record, look.format, service, look);
    if (look.format === 'json') return `${this.end()}${lines[0]}\n`;
    const kind = record.attributes[KIND_KEY];
    if (kind === 'dot') return this.#dot(look.maxDots);
    if (this.#isTerminal) {
      if (kind === 'values') return this.#redraw(kind, lines[0]);
      if (kind === 'progress' && record.attributes[STATUS_KEY] === 'IN_PROGRESS')
        return this.status(lines[0]);
    }
    const color = hasColor && colorOf(record);
    const shown = color ? lines.map((line) => `\x1b[${color}m${line}\x1b[0m`) : lines;
    return `${this.#makeWay()}${shown.join('\n')}\n`;
  }

  /** The text that redraws a progress bar, or with `''` removes it. Only a terminal can do that. */
  status(text: string): string {
    if (!this.#isTerminal) return '';
    if (text !== '') return this.#redraw('progress', visible(text));
    return this.#open === 'progress' ? this.#makeWay() : '';
  }

  /** The text that ends an open line. */
  end(): string {
    const text = this.#open === undefined ? '' : '\n';
    this.#open = undefined;
    this.#dots = 0;
    return text;
  }

  #dot(maxDots: number): string {
    const start = this.#open === 'dots' ? '' : this.#makeWay();
    this.#open = 'dots';
    return `${start}.${++this.#dots >= maxDots ? this.end() : ''}`;
  }

  #redraw(kind: 'progress' | 'values', text: string): string {
    const start = this.#open === kind ? ERASE_LINE : this.#makeWay();
    this.#open = kind;
    // Wrapping is turned off meanwhile, because only the last row of a wrapped line could be erased.
    return `${start}\x1b[?7l${text}\x1b[?7h`;
  }

  /** A bar comes back with its next update. Dots and values stay where they are. */
  #makeWay(): string {
    const wasBar = this.#open === 'progress';
    const ending = this.end();
    return wasBar ? ERASE_LINE : ending;
  }
}

/** The parameters of the terminal's escape for it, if it has a colour. */
export function colorOf({ attributes, severity }: LogRecord): string | undefined {
  return COLOR_BY_KIND.get(attributes[KIND_KEY]) ?? COLOR_BY_SEVERITY[severityText(severity)];
}
