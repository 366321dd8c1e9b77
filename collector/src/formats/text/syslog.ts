/** The lines of syslog and of journalctl, as files hold them and as they are sent. */

import { type Fields, type Layer, noFields } from '../fields/entry.ts';
import { levelOfNumber, severityOf } from '../fields/levels.ts';
import { given } from '../fields/values.ts';
import type { Calendar } from '../time/calendar.ts';
import type { Moment } from '../time/moment.ts';
import { momentOf, type Stamp, stampAt } from '../time/stamps.ts';

export const SYSLOG = 'syslog';

const PRIORITY = /^<(\d{1,3})>(1 )?/;
const HOST = String.raw`([A-Za-z\d][\w.:-]*(?<!:))`;
const TAGGED = new RegExp(String.raw` ${HOST} +([^\s:[]+)(?:\[(\d+)\])?:(?: |$)`, 'y');
const TAG_ALONE = / ([^\s:[]+)(?:\[(\d+)\])?: ?/y;
const HOST_ALONE = new RegExp(` ${HOST} +`, 'y');

/** https://www.rfc-editor.org/rfc/rfc5424#section-6 */
const MODERN = /^(\S+) (\S+) (\S+) (\S+) (\S+) (-|(?:\[(?:[^\]"]|"(?:[^"\\]|\\.)*")*\])+) ?\uFEFF?(.*)$/;

/** Programs that leave out their process id. */
const WITHOUT_PID = /^(?:kernel|systemd|sudo|su|rsyslogd|syslogd|logrotate|audit)$/;
const DAEMON_SAYS = /^(?:-- MARK --$|last message repeated )/;

/** So many lines of a source must share a host that nothing else speaks for. */
const AGREEING_LINES = 3;
const MAX_HOSTS = 10_000;

/**
 * `web cron: ran` and `Payment declined: card expired` have one shape. So the first word is a host only where the
 * line, or another line of the source, shows that it is one.
 */
export class SyslogFormat {
  readonly #hosts = new Set<string>();
  readonly #calendar: Calendar;

  constructor(calendar: Calendar) {
    this.#calendar = calendar;
  }

  /** `stamped` are the first lines of the source that begin with a time. */
  learn(stamped: { line: string; stamp: Stamp }[]): void {
    const tags = stamped.map(({ line, stamp }) => {
      this.read(line, stamp);
      const isSyslogs = stamp.isSyslog || /[+-]\d\d:?\d\d$/.test(line.slice(0, stamp.end));
      return isSyslogs ? tagAt(line, stamp.end) : undefined;
    });
    const host = tags[0]?.host;
    if (
      host &&
      tags.length >= AGREEING_LINES &&
      tags.every((tag) => tag?.host === host) &&
      !/^[A-Z][a-z]+$/.test(host)
    )
      this.#hosts.add(host);
  }

  /** What follows the time in a file: a host, and mostly a program. */
  read(line: string, { time, end, isSyslog }: Stamp): Layer | undefined {
    const tag = tagAt(line, end);
    if (tag) {
      const { host, app, pid, text } = tag;
      const isSure =
        (pid !== undefined || WITHOUT_PID.test(app) || (isSyslog && text.startsWith('{"'))) &&
        (isSyslog || !/^[A-Z][a-z]+$/.test(host));
      if (isSure && this.#hosts.size < MAX_HOSTS) this.#hosts.add(host);
      if (isSure || this.#hosts.has(host)) return layerOf(time, text, { host, app, pid });
    }
    HOST_ALONE.lastIndex = end;
    const host = isSyslog ? HOST_ALONE.exec(line)?.[1] : undefined;
    const text = line.slice(HOST_ALONE.lastIndex);
    return host && (this.#hosts.has(host) || DAEMON_SAYS.test(text))
      ? layerOf(time, text, { host })
      : undefined;
  }

  /** A message as it is sent, with its priority. */
  readSent(line: string): Layer | undefined {
    const [start, priority, isModern] = PRIORITY.exec(line) ?? [];
    if (!start || Number(priority) > 191) return undefined;
    const rest = line.slice(start.length);
    const layer =
      (isModern ? this.#modern(rest) : this.#classic(rest)) ??
      layerOf(undefined, line.slice(priority.length + 2), {});
    return {
      ...layer,
      level: levelOfNumber(Number(priority) & 7),
      attributes: { ...layer.attributes, facility: Number(priority) >> 3 },
    };
  }

  #classic(text: string): Layer | undefined {
    const stamp = stampAt(text, 0, this.#calendar);
    if (!stamp) return undefined;
    const tag = tagAt(text, stamp.end);
    if (tag) return layerOf(stamp.time, tag.text, { host: tag.host, app: tag.app, pid: tag.pid });
    // A program on the same machine leaves the host out.
    TAG_ALONE.lastIndex = stamp.end;
    const [, app, pid] = TAG_ALONE.exec(text) ?? [];
    if (app) return layerOf(stamp.time, text.slice(TAG_ALONE.lastIndex), { app, pid: pid && Number(pid) });
    return this.read(text, stamp) ?? layerOf(stamp.time, text.slice(stamp.end).trimStart(), {});
  }

  #modern(text: string): Layer | undefined {
    const [, time, host, app, pid, id, data, body] = MODERN.exec(text) ?? [];
    const moment = momentOf(time, this.#calendar);
    if (!moment && time !== '-') return undefined;
    const attributes = Object.assign(noFields(), {
      host: given(host),
      app: given(app),
      pid: Number(pid) || given(pid),
      msgid: given(id),
    });
    for (const [, element, pairs] of data.matchAll(/\[([^\s\]]+)((?:[^\]"]|"(?:[^"\\]|\\.)*")*)\]/g)) {
      const values = [...pairs.matchAll(/(\S+?)="((?:[^"\\]|\\.)*)"/g)];
      if (values.length === 0) attributes[element] = pairs.trim() || element;
      for (const [, key, written] of values) {
        const [name, value] = [`${element}.${key}`, written.replace(/\\(["\\\]])/g, '$1')];
        attributes[name] = name in attributes ? [attributes[name], value].flat() : value;
      }
    }
    return layerOf(moment, body, attributes);
  }
}

function tagAt(line: string, start: number) {
  TAGGED.lastIndex = start;
  const [, host, app, pid] = TAGGED.exec(line) ?? [];
  if (!host || severityOf(app) || severityOf(host)) return undefined;
  return { host, app, pid: pid === undefined ? undefined : Number(pid), text: line.slice(TAGGED.lastIndex) };
}

function layerOf(time: Moment | undefined, text: string, attributes: Fields): Layer {
  // rsyslog writes a line break and a tab as their numbers. After a space, such a sign is somebody's ticket.
  const body = text.includes('#01')
    ? text.replace(/(?<=\S)#012/g, '\n').replace(/(?<=^|\S|\n)#011/g, '\t')
    : text;
  const stream = `${attributes.host} ${attributes.app} ${attributes.pid}`;
  return { kind: 'prefix', format: SYSLOG, time, body, attributes, stream };
}
