/** The slow query log of MySQL and MariaDB: comments about a statement, and then the statement. */

import { type Entry, type Layer, mergeFields, noFields } from '../fields/entry.ts';
import { typedValue } from '../fields/values.ts';
import type { Calendar } from '../time/calendar.ts';
import { momentOf } from '../time/stamps.ts';

export const SLOW_LOG = 'MySQL slow log';

const HEADER = /^(?:# \w[\w@]*: |SET (?:\w+=\d+,)*timestamp=\d+;$|use \S+;$)/;

export class SlowLogFormat {
  readonly #calendar: Calendar;
  /** Whether the line before gave the time. Older servers leave that out while the second is the same. */
  #hasJustBegun = false;

  constructor(calendar: Calendar) {
    this.#calendar = calendar;
  }

  read(line: string): Layer | undefined {
    if (line[0] !== '#') return undefined;
    const hadJustBegun = this.#hasJustBegun;
    const stamp = /^# Time: (.*)/.exec(line)?.[1].replace(/^(\d{6}) +(\d:)/, '$1 0$2');
    const time = momentOf(stamp, this.#calendar);
    this.#hasJustBegun = time !== undefined;
    if (time) return { kind: 'event', format: SLOW_LOG, time, body: '' };
    return line.startsWith('# User@Host: ') && !hadJustBegun
      ? { kind: 'event', format: SLOW_LOG, body: line }
      : undefined;
  }
}

/** Puts the statement first, where a list of records shows it, and makes attributes of the figures. */
export function finishSlowQuery(entry: Entry): void {
  const lines = String(entry.body).split('\n');
  const length = lines.findIndex((line) => !HEADER.test(line));
  const header = lines.splice(0, length < 0 ? lines.length : length).join('\n');
  const fields = noFields();
  [, fields.user, fields.host] = /^# User@Host: ([^\s[]*)\[\S*\] @ (\S*)/.exec(header) ?? [];
  for (const [, key, value] of header.matchAll(/(?<=\s)([A-Z]\w+): +([^\s:]+)(?=\s|$)/g))
    fields[key] = typedValue(value);
  const seconds = /timestamp=(\d{10});/.exec(header)?.[1];
  if (seconds && (!entry.time || entry.time.assumed)) entry.time = { ms: Number(seconds) * 1000, ns: 0 };
  entry.body = [...lines, header].filter(Boolean).join('\n');
  entry.attributes = mergeFields(entry.attributes, fields);
}
