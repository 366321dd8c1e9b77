/** The lines of syslog, as files hold them and as they are sent. */

import { type Entry, type Moment, noAttributes } from '../entry.ts';
import { levelOfNumber } from '../levels.ts';
import type { Calendar } from '../time/calendar.ts';
import { momentOf, stampAt } from '../time/stamps.ts';
import { given } from './fields.ts';

const PRIORITY = /^<(\d{1,3})>(1 )?/;
const TAGGED = / (\S+) +([^\s:[]+)(?:\[(\d+)\])?: ?/y;
const HOST_ALONE = / (\S+) +/y;

/** https://www.rfc-editor.org/rfc/rfc5424#section-6 */
const MODERN = /^(\S+) (\S+) (\S+) (\S+) (\S+) (-|(?:\[(?:[^\]"]|"(?:[^"\\]|\\.)*")*\])+) ?\uFEFF?(.*)$/;

/** What follows the time in a syslog file: a host, and mostly a program. */
export function syslogEntry(
  line: string,
  start: number,
  time: Moment,
  needsProgram: boolean,
): Entry | undefined {
  for (const pattern of needsProgram ? [TAGGED] : [TAGGED, HOST_ALONE]) {
    pattern.lastIndex = start;
    const [, host, app, pid] = pattern.exec(line) ?? [];
    if (host)
      return {
        format: 'syslog',
        time,
        body: line.slice(pattern.lastIndex),
        attributes: { host, app, pid: pid && Number(pid) },
      };
  }
  return undefined;
}

/** A syslog message as it is sent, with its priority. */
export function prioritizedEntry(line: string, calendar: Calendar): Entry | undefined {
  const [start, priority, isModern] = PRIORITY.exec(line) ?? [];
  if (!start || Number(priority) > 191) return undefined;
  const rest = line.slice(start.length);
  const stamp = isModern ? undefined : stampAt(rest, 0, calendar);
  const entry = (isModern
    ? modernEntry(rest, calendar)
    : stamp && syslogEntry(rest, stamp.end, stamp.time, false)) ?? { body: rest };
  const attributes = { ...('attributes' in entry && entry.attributes), facility: Number(priority) >> 3 };
  return { ...entry, format: 'syslog', level: levelOfNumber(Number(priority) & 7), attributes };
}

function modernEntry(text: string, calendar: Calendar): Entry | undefined {
  const [, time, host, app, pid, id, data, body] = MODERN.exec(text) ?? [];
  if (!time) return undefined;
  const attributes = Object.assign(noAttributes(), {
    host: given(host),
    app: given(app),
    pid: Number(pid) || given(pid),
    msgid: given(id),
  });
  for (const [, element, pairs] of data.matchAll(/\[([^\s\]]+)((?:[^\]"]|"(?:[^"\\]|\\.)*")*)\]/g)) {
    for (const [, key, value] of pairs.matchAll(/(\S+)="((?:[^"\\]|\\.)*)"/g))
      attributes[`${element}.${key}`] = value.replace(/\\(["\\\]])/g, '$1');
  }
  return { format: 'syslog', time: momentOf(time, calendar), body, attributes };
}
