/** The access logs of Apache and nginx, which Traefik, Flask and many others have taken over. */

import type { Fields, Layer } from '../fields/entry.ts';
import { levelOfStatus } from '../fields/levels.ts';
import { given } from '../fields/values.ts';
import type { Calendar } from '../time/calendar.ts';
import type { Moment } from '../time/moment.ts';
import { momentOf } from '../time/stamps.ts';

const QUOTED = String.raw`"([^"\\]*(?:\\.[^"\\]*)*)"`;

/** The common and combined formats, with a virtual host before them or anything after. */
const ACCESS = new RegExp(
  String.raw`^(?:(\S+:\d+) )?(\S+) (\S+) (\S+) \[([^\]]{20,40})\] ${QUOTED} (\d{3}) (\d+|-)(?: ${QUOTED} ${QUOTED})?(?: (.*))?$`,
);
const TRAEFIK = new RegExp(String.raw`^(\d+) ${QUOTED} ${QUOTED} (\d+)ms$`);
const REQUEST = /^([A-Z]+) (\S+)(?: (\S+))?$/;

/** A busy server writes the same second many times over. */
let lastStamp: { text: string; calendar: Calendar; time: Moment | undefined } | undefined;

function accessTime(text: string, calendar: Calendar): Moment | undefined {
  if (lastStamp?.text !== text || lastStamp.calendar !== calendar)
    lastStamp = { text, calendar, time: momentOf(text, calendar) };
  return lastStamp.time;
}

export function accessLayer(line: string, calendar: Calendar): Layer | undefined {
  const match = line.includes('] "') ? ACCESS.exec(line) : null;
  const time = match && accessTime(match[5], calendar);
  if (!match || !time) return undefined;
  const [, host, client, ident, user, , request, code, bytes, referer, agent, rest] = match;
  const parts = REQUEST.exec(request);
  const status = Number(code);
  const attributes: Fields = {
    host,
    client,
    ident: given(ident),
    user: given(user),
    method: parts?.[1],
    path: parts?.[2],
    protocol: parts?.[3],
    status,
    bytes: given(bytes) && Number(bytes),
    referer: given(referer),
    user_agent: given(agent),
  };
  if (rest) Object.assign(attributes, fieldsAfter(rest));
  return {
    kind: 'whole',
    format: 'access log',
    time,
    level: levelOfStatus(status),
    body: `${request} ${status}`,
    attributes,
  };
}

function fieldsAfter(rest: string): Fields {
  const [, count, router, server, ms] = TRAEFIK.exec(rest) ?? [];
  if (!count) return { rest: given(rest) };
  return {
    request_count: Number(count),
    router: given(router),
    upstream: given(server),
    duration_ms: Number(ms),
  };
}

/** `GET /a HTTP/1.1`, taken apart. */
export function requestFields(request: string): Fields {
  const [, method, path, protocol] = REQUEST.exec(request) ?? [];
  return { method, path, protocol };
}
