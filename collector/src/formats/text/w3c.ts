/** https://www.w3.org/TR/WD-logfile.html, as IIS, CloudFront and the Windows firewall write it. Zeek's logs are of the same kind. */

import { type Fields, type Layer, noFields } from '../fields/entry.ts';
import { levelOfStatus } from '../fields/levels.ts';
import { given, typedValue } from '../fields/values.ts';
import type { Calendar } from '../time/calendar.ts';
import { momentOf } from '../time/stamps.ts';

const DIRECTIVE = /^#(Software|Version|Date|Start-Date|End-Date|Time Format|Fields|fields(?=\t))[:\t] *(.*)$/;
const CELL = /"((?:[^"]|"")*)"|\S+/g;

export class W3cFormat {
  readonly #calendar: Calendar;
  #hasFields = false;
  #columns: string[] = [];
  readonly #said: Record<string, string | undefined> = {};

  constructor(calendar: Calendar) {
    this.#calendar = calendar;
  }

  /** Whether these first lines of a source name their fields. Otherwise `#Date:` is just a line. */
  learn(lines: string[]): boolean {
    this.#hasFields = lines.some(namesFields);
    return this.#hasFields;
  }

  /** Null for a directive, which describes the lines below it. */
  read(line: string): Layer | null | undefined {
    if (line[0] !== '#') return this.#columns.length > 0 ? this.#row(line) : undefined;
    this.#hasFields ||= namesFields(line);
    const [, name, value] = (this.#hasFields && DIRECTIVE.exec(line)) || [];
    if (!name) return undefined;
    if (/^fields$/i.test(name)) this.#columns = value.split(/\s+/);
    this.#said[name] = value;
    return null;
  }

  #row(line: string): Layer | undefined {
    const cells = line.includes('\t')
      ? line.split('\t')
      : [...line.matchAll(CELL)].map(([cell, quoted]) => quoted ?? cell);
    if (cells.length !== this.#columns.length) return undefined;
    const row: Record<string, string | undefined> = Object.fromEntries(
      this.#columns.map((name, index) => [name, given(cells[index])]),
    );
    const { date = this.#said.Date?.split(' ')[0], time: clock, ts, ...others } = row;
    const time = momentOf(
      ts ?? `${date} ${clock}${this.#said['Time Format'] === 'Local' ? '' : 'Z'}`,
      this.#calendar,
    );
    if (!time) return undefined;
    const attributes: Fields = Object.assign(noFields(), { software: this.#said.Software });
    for (const [name, text] of Object.entries(others)) if (text) attributes[name] = typedValue(text);
    const [method, query, status] = [row['cs-method'], row['cs-uri-query'], row['sc-status']];
    const path = row['cs-uri-stem'] ?? row['cs-uri'];
    const parts = path ? [method, query ? `${path}?${query}` : path, status] : Object.values(others);
    const level = Number(status) > 0 ? levelOfStatus(Number(status)) : undefined;
    return { kind: 'whole', format: 'W3C', time, level, body: parts.filter(Boolean).join(' '), attributes };
  }
}

const namesFields = (line: string): boolean => /^#(?:Fields:.*\btime\b|fields\tts\t)/.test(line);
