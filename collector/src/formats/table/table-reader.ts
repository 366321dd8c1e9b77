import { type Fields, type Layer, mergeFields, noFields, TEXT, type TextReader } from '../fields/entry.ts';
import { entryFrom } from '../fields/fields.ts';
import { parseObject } from '../fields/json.ts';
import { roleOf } from '../fields/names.ts';
import { LineCutter, MAX_LINE_LENGTH } from '../text/lines.ts';
import type { Calendar } from '../time/calendar.ts';
import { momentOf } from '../time/stamps.ts';
import { cellsOf } from './cells.ts';
import type { Decimals } from './decimals.ts';
import { columnName, isEmptyRow, type TableLayout } from './layout.ts';

/** What reads on into a row's message. */
interface LayerReader extends Pick<TextReader, 'rest'> {
  takeLayer(layer: Layer): void;
}

/** A quote that is not closed within this many lines never will be. */
const MAX_ROW_LINES = 500;

/** A spreadsheet counts days from the end of 1899. */
const SPREADSHEET_1970 = 25_569;
const DAY_MS = 86_400_000;

const DATE_COLUMNS = ['date', 'datum', 'day'];
const CLOCK_COLUMNS = ['time', 'zeit', 'uhrzeit'];

/** CSV and TSV. */
export class TableReader implements TextReader {
  readonly #rows: LayerReader;
  readonly #decimals: Decimals;
  readonly #calendar: Calendar;
  readonly #layout: TableLayout;
  readonly #format: string;
  readonly #cutter = new LineCutter((line) => this.#takeLine(line));
  #headLinesLeft: number;
  #open: string[] = [];
  /** For a table that names no time: the column in which its first row has one. */
  #timeColumn: string | null | undefined;

  constructor(rows: LayerReader, calendar: Calendar, layout: TableLayout, decimals: Decimals) {
    this.#rows = rows;
    this.#decimals = decimals;
    this.#calendar = calendar;
    this.#layout = layout;
    this.#format = layout.separator === '\t' ? 'TSV' : 'CSV';
    this.#headLinesLeft = layout.headLines;
    if (layout.columns.some((name) => roleOf(name)?.role === 'time')) this.#timeColumn = null;
  }

  push(text: string): void {
    this.#cutter.push(text);
  }

  /** Learns how numbers are written from rows that are not read yet. */
  survey(text: string): void {
    const { columns, separator } = this.#layout;
    for (const row of text.split(/[\r\n]+/).slice(0, -1)) {
      const cells = cellsOf(row, separator) ?? [];
      if (cells.length !== columns.length) continue;
      for (const [index, cell] of cells.entries())
        if (!roleOf(columns[index])) this.#decimals.learn(cell.trim(), index);
    }
  }

  rest(): void {
    this.#rows.rest();
  }

  end(): void {
    this.#cutter.end();
    while (this.#open.length > 0) this.#giveUpOpenRow();
    this.rest();
  }

  #takeLine(line: string): void {
    if (this.#open.length === 0 && isEmptyRow(line)) return;
    if (this.#headLinesLeft-- > 0) return;
    const row = this.#open.length > 0 ? [...this.#open, line].join('\n') : line;
    const cells = cellsOf(row, this.#layout.separator);
    if (cells) {
      this.#open = [];
      this.#takeRow(cells, row);
    } else if (this.#open.push(line) > MAX_ROW_LINES || row.length > MAX_LINE_LENGTH) this.#giveUpOpenRow();
  }

  #giveUpOpenRow(): void {
    const [first, ...others] = this.#open.splice(0);
    this.#takeRow(first.split(this.#layout.separator), first);
    for (const line of others) this.#takeLine(line);
  }

  #takeRow(cells: string[], row: string): void {
    const { columns, separator } = this.#layout;
    // Files that were joined have a header each.
    if (columnName(cells[0]) === columns[0] && columnName(cells[1] ?? '') === columns[1]) return;
    while (cells.length > columns.length && cells.at(-1)?.trim() === '') cells.pop();
    // A message in the last column is often written without quotes around its commas.
    if (roleOf(columns.at(-1) ?? '')?.role === 'body' && cells.length > columns.length)
      cells.push(cells.splice(columns.length - 1).join(separator));
    const isRow = cells.length > 1 && cells.length <= columns.length;
    this.#rows.takeLayer(isRow ? this.#layerOf(cells, row) : { kind: 'whole', format: TEXT, body: row });
  }

  #layerOf(cells: string[], row: string): Layer {
    const { columns } = this.#layout;
    const fields = noFields();
    for (const [index, cell] of cells.entries()) {
      // An apostrophe keeps a spreadsheet from taking text for a formula.
      const text = cell.trim().replace(/(?<=^|[;\t])'(?=[ "\r\n]*[=+\-@＝＋－＠])/g, '');
      const role = roleOf(columns[index])?.role;
      if (text !== '') fields[columns[index]] = role ? text : this.#decimals.valueOf(text, index);
    }
    this.#findTime(fields);
    const entry = entryFrom(this.#format, fields, this.#calendar);
    // As `lanner export` writes them. Its messages are what a program logged, and come back as they were.
    const [own, resource] = [fields.attributes, fields.resource].map((json) => parseObject(String(json)));
    if (own) fields.attributes = undefined;
    if (resource) fields.resource = undefined;
    const layer: Layer = { ...entry, resource, attributes: mergeFields(own, fields) };
    if (entry.body !== undefined) return own || resource ? layer : { ...layer, kind: 'message' };
    if (columns.some((name) => roleOf(name)?.role === 'body')) return { ...layer, body: '' };
    const pairs = Object.entries(fields).flatMap(([key, value]) =>
      value === undefined ? [] : `${key}=${value}`,
    );
    return { ...layer, body: pairs.join(' ') || row };
  }

  /** Leaves it under a name that `entryFrom` knows. */
  #findTime(fields: Fields): void {
    const [date, clock] = [DATE_COLUMNS, CLOCK_COLUMNS].map((names) => names.find((name) => name in fields));
    if (date && clock && /^\d\d?:\d\d/.test(String(fields[clock]))) {
      const whole = `${fields[date]} ${fields[clock]}`;
      delete fields[date];
      delete fields[clock];
      fields.time = whole;
    }
    if (this.#timeColumn === undefined) {
      const isTime = (value: unknown) =>
        typeof value === 'string' && /\d[-/.:]\d/.test(value) && momentOf(value, this.#calendar);
      this.#timeColumn = Object.keys(fields).find((name) => isTime(fields[name])) ?? null;
    }
    if (this.#timeColumn && this.#timeColumn in fields) {
      fields.time = fields[this.#timeColumn];
      delete fields[this.#timeColumn];
    }
    for (const name in fields) {
      const days =
        roleOf(name)?.role === 'time' &&
        /^[2-6]\d{4}(?:[.,]\d+)?$/.test(String(fields[name])) &&
        Number(String(fields[name]).replace(',', '.'));
      if (days)
        fields[name] = new Date(Math.round((days - SPREADSHEET_1970) * DAY_MS)).toISOString().slice(0, -1);
    }
  }
}
