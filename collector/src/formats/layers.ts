/** Tries the formats of text on one line, the surest first. */

import type { Layer } from './fields/entry.ts';
import { entryFrom } from './fields/fields.ts';
import { parseLogfmt } from './fields/logfmt.ts';
import { accessLayer } from './text/access-log.ts';
import { CONSOLE, ConsoleFormat } from './text/console.ts';
import { knownLayer } from './text/known-layer.ts';
import type { LinePattern } from './text/line-pattern.ts';
import {
  leadingStamp,
  levelAfterAsides,
  levelAfterTime,
  levelFirst,
  sourceFirst,
  timeAlone,
} from './text/plain.ts';
import { Prefixes, STAMPED } from './text/prefixes.ts';
import { SlowLogFormat } from './text/slow-log.ts';
import { SYSLOG, SyslogFormat } from './text/syslog.ts';
import { W3cFormat } from './text/w3c.ts';
import { AmbiguousDateError, type Calendar } from './time/calendar.ts';
import type { Stamp } from './time/stamps.ts';

/** After a time, these show that the rest is a line of its own. */
const STARTS_LINE = /^\s?(?:\[?\d{4}[-/]\d\d[-/]\d\d[ T]\d|\{"|[\w@.-]+=)/;

export class Layers {
  readonly #calendar: Calendar;
  readonly #pattern: LinePattern | undefined;
  readonly #prefixes: Prefixes;
  readonly #syslog: SyslogFormat;
  readonly #console: ConsoleFormat;
  readonly #w3c: W3cFormat;
  readonly #slowLog: SlowLogFormat;
  /** Then five spaces are the SDK's prefix for `info`, and no indentation. */
  #mayBeConsole = true;

  constructor(calendar: Calendar, pattern: LinePattern | undefined) {
    this.#calendar = calendar;
    this.#pattern = pattern;
    this.#prefixes = new Prefixes(calendar);
    this.#syslog = new SyslogFormat(calendar);
    this.#console = new ConsoleFormat(calendar);
    this.#w3c = new W3cFormat(calendar);
    this.#slowLog = new SlowLogFormat(calendar);
  }

  /** Looks at a source's first lines for what no one line proves. True if they are surely lines, and no table. */
  learn(lines: string[]): boolean {
    const calendar = this.#calendar.fresh();
    const stamped = lines.flatMap((line) => {
      const stamp = leadingStamp(line, calendar);
      return stamp ? [{ line, stamp }] : [];
    });
    this.#syslog.learn(stamped);
    return [this.#prefixes.learn(lines), this.#w3c.learn(lines)].includes(true);
  }

  /** Undefined for a line that is in no format, and null for one that only says how to read the next. */
  read(line: string, outer: Layer | undefined): Layer | null | undefined {
    try {
      const layer = this.#read(line, outer);
      if (layer && layer.kind !== 'prefix') this.#mayBeConsole = layer.format === CONSOLE;
      return layer;
    } catch (error) {
      // The wrapper has said when.
      if (error instanceof AmbiguousDateError && outer?.time) return undefined;
      throw error;
    }
  }

  #read(line: string, outer: Layer | undefined): Layer | null | undefined {
    const calendar = this.#calendar;
    const own =
      this.#pattern?.read(line, calendar) ??
      this.#prefixes.read(line) ??
      accessLayer(line, calendar) ??
      this.#w3c.read(line);
    if (own !== undefined) return own;
    const printed =
      outer?.kind === 'message' || outer?.format === SYSLOG
        ? undefined
        : this.#console.read(line, this.#mayBeConsole && !/^\s+at /.test(line));
    if (printed !== undefined) return printed;
    const stamp = leadingStamp(line, calendar);
    const usual = stamp && line[0] !== '[' ? levelAfterTime(line, stamp) : undefined;
    // The .NET console's levels are in lower case, and have more after them.
    if (usual && usual.level !== 'info' && usual.level !== 'warn') return usual;
    return (
      (stamp?.isSyslog && !usual ? this.#syslog.read(line, stamp) : undefined) ??
      knownLayer(line, calendar) ??
      (stamp && this.#afterStamp(line, stamp)) ??
      this.#slowLog.read(line) ??
      this.#syslog.readSent(line) ??
      levelFirst(line, calendar, outer?.format === SYSLOG) ??
      this.#logfmt(line) ??
      sourceFirst(line, calendar) ??
      this.#levelAfterName(line, outer)
    );
  }

  #afterStamp(line: string, stamp: Stamp): Layer | undefined {
    const rest = timeAlone(line, stamp);
    return (
      levelAfterTime(line, stamp) ??
      (rest && STARTS_LINE.test(String(rest.body)) && !/^\w+=\S+ +\W?[A-Z]{4}/.test(String(rest.body))
        ? rest
        : undefined) ??
      this.#syslog.read(line, stamp) ??
      levelAfterAsides(line, stamp) ??
      rest
    );
  }

  #logfmt(line: string): Layer | undefined {
    const fields = parseLogfmt(line);
    if (!fields) return undefined;
    const entry = entryFrom('logfmt', fields, this.#calendar);
    entry.body ??= line;
    return entry;
  }

  /** A program's own fine stamp looks like a wrapper's, and may have a thread or a name after it. */
  #levelAfterName(line: string, outer: Layer | undefined): Layer | undefined {
    if (outer?.format !== STAMPED || !outer.time) return undefined;
    const layer = levelAfterAsides(` ${line}`, { time: outer.time, end: 0, isSyslog: false, isWeak: false });
    return /^\s/.test(line) ? undefined : layer;
  }
}
