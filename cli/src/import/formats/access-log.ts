/** The access logs of Apache and nginx. */

import type { Entry, Moment } from '../entry.ts';
import { levelOfStatus } from '../levels.ts';
import type { Calendar } from '../time/calendar.ts';
import { momentOf } from '../time/stamps.ts';
import { given } from './fields.ts';

const QUOTED = String.raw`"((?:[^"\\]|\\.)*)"`;

/** The common and combined formats, with a virtual host before them or anything after. */
const ACCESS = new RegExp(
  String.raw`^(?:(\S+:\d+) )?(\S+) (\S+) (\S+) \[([^\]]{20,})\] ${QUOTED} (\d{3}) (\d+|-)(?: ${QUOTED} ${QUOTED})? ?(.*)$`,
);

/** A busy server writes the same second many times over. */
let lastStamp: { text: string; calendar: Calendar; time: Moment | undefined } | undefined;

function accessTime(text: string, calendar: Calendar): Moment | undefined {
  if (lastStamp?.text !== text || lastStamp.calendar !== calendar)
    lastStamp = { text, calendar, time: momentOf(text, calendar) };
  return lastStamp.time;
}

export function accessEntry(line: string, calendar: Calendar): Entry | undefined {
  const match = line.includes('] "') ? ACCESS.exec(line) : null;
  const time = match && accessTime(match[5], calendar);
  if (!match || !time) return undefined;
  const [, host, client, ident, user, , request, code, bytes, referer, agent, rest] = match;
  const [, method, path, protocol] = /^([A-Z]+) (\S+)(?: (\S+))?$/.exec(request) ?? [];
  const status = Number(code);
  return {
    format: 'access log',
    time,
    level: levelOfStatus(status),
    body: `${request} ${status}`,
    attributes: {
      host,
      client,
      ident: given(ident),
      user: given(user),
      method,
      path,
      protocol,
      status,
      bytes: given(bytes) && Number(bytes),
      referer: given(referer),
      user_agent: given(agent),
      rest: given(rest),
    },
  };
}
