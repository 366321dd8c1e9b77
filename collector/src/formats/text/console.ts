/** What the SDK prints. docs/reference/sdk-output.md shows the formats. */

import type { Layer } from '../fields/entry.ts';
import { parseJson } from '../fields/json.ts';
import { severityOf } from '../fields/levels.ts';
import { QUOTED, unquoted } from '../fields/logfmt.ts';
import { typedValue } from '../fields/values.ts';
import type { Calendar } from '../time/calendar.ts';
import type { Moment } from '../time/moment.ts';
import { momentOf } from '../time/stamps.ts';

export const CONSOLE = "the SDK's console";

const PREFIXES: Record<string, string> = {
  'TRC ': 'TRACE',
  'DBG ': 'DEBUG',
  '    ': 'INFO',
  WARN: 'WARN',
  'ERR ': 'ERROR',
  CRIT: 'FATAL',
  EXCP: 'ERROR',
  'BUG ': 'ERROR',
  'OK  ': 'INFO',
  '====': 'INFO',
  '--->': 'INFO',
  ' -- ': 'INFO',
  ' >  ': 'INFO',
  'tx: ': 'DEBUG',
  'rx: ': 'DEBUG',
};
const PREFIX = `(${Object.keys(PREFIXES).join('|')})`;
const TAGS = String.raw`((?:\[[^\]]+\] )*?)`;
const CLOCK = String.raw`(\d\d:\d\d:\d\d)`;

/** A date or an address. The SDK starts a line with a digit only for a clock. */
const OTHER_NUMBER = /^\d+[^\d:]/;

const STAMP = /^ *DTS {2}(\d{4}\/.*)$/;
const ELAPSED = new RegExp(String.raw`^(\d{2,}):(\d\d)\.(\d{3}) ${PREFIX}(?: (.*))?$`);
const PREFIXED = new RegExp(`^${PREFIX} (.*)$`);
const BRACKETS = new RegExp(String.raw`^${TAGS}\[${CLOCK}\] (.*)$`);
const DASHED = new RegExp(`^${CLOCK} - (.*)$`);
const COLUMNS = /^(?=.{31,})(\S+) +(\S+) +\| (.*)$/;

/** A pair at the end of a line, as the SDK prints attributes. */
const LAST_PAIR = new RegExp(String.raw`(?:^| )([^\s"=]+|${QUOTED})=(${QUOTED}|[[{].*[\]}]|[^\s"=]+)$`);

/** Remembers the last DTS line, which the times of the format `elapsed` count from. */
export class ConsoleFormat {
  readonly #calendar: Calendar;
  #stamp: Moment | undefined;

  constructor(calendar: Calendar) {
    this.#calendar = calendar;
  }

  /** Null for a line that only sets the clock. `mayBeIndented` says that five spaces are the prefix of `info`. */
  read(line: string, mayBeIndented: boolean): Layer | null | undefined {
    if (OTHER_NUMBER.test(line)) return undefined;
    const stamp = line.includes('DTS  ') && momentOf(STAMP.exec(line)?.[1], this.#calendar);
    if (stamp) {
      this.#stamp = stamp;
      return null;
    }
    let match = ELAPSED.exec(line);
    if (match) {
      const ms = (Number(match[1]) * 60 + Number(match[2])) * 1000 + Number(match[3]);
      return layerOf(
        match[5] ?? '',
        PREFIXES[match[4]],
        this.#stamp && { ms: this.#stamp.ms + ms, ns: 0, assumed: this.#stamp.assumed ?? 0 },
      );
    }
    match = PREFIXED.exec(line);
    if (match && (match[1].trim() ? !/^\[?\d/.test(match[2]) : mayBeIndented && /^\S/.test(match[2])))
      return layerOf(match[2], PREFIXES[match[1]]);
    match = DASHED.exec(line);
    if (match && !severityOf(match[2].split(' ', 1)[0]))
      return layerOf(match[2], undefined, momentOf(match[1], this.#calendar));
    match = line.startsWith('[') ? BRACKETS.exec(line) : null;
    if (match && !severityOf(match[3].split(/[ :]/, 1)[0].replace(/[[\]]/g, ''))) {
      const label = /^\[(\w+)\] /.exec(match[1])?.[1] ?? '';
      const level =
        (/(?:Error|Exception)$/.test(label) && 'ERROR') ||
        (/^[A-Z]+\d?$/.test(label) && severityOf(label) ? label : undefined);
      return layerOf(
        match[1].slice(level ? label.length + 3 : 0) + match[3],
        level,
        momentOf(match[2], this.#calendar),
      );
    }
    match = line.includes(' | ') ? COLUMNS.exec(line) : null;
    if (!match || line[15] !== ' ' || line.indexOf(' | ') < 31 || /^\d/.test(line)) return undefined;
    const isLevel = severityOf(match[2]) !== undefined;
    return {
      ...layerOf(isLevel ? match[3] : `[${match[2]}] ${match[3]}`, isLevel ? match[2] : undefined),
      service: match[1],
    };
  }
}

/** Moves the pairs at the end of the message back into attributes. */
function layerOf(message: string, level: string | undefined, time?: Moment): Layer {
  let body = message;
  let traceId: string | undefined;
  const pairs: [string, unknown][] = [];
  // The search starts anew for each pair, so it is kept short.
  for (
    let found = body.length < 4096 && LAST_PAIR.exec(body);
    found && pairs.length < 64;
    found = LAST_PAIR.exec(body)
  ) {
    const [whole, written, text] = found;
    const key = written.startsWith('"') ? unquoted(written) : written;
    const value = /^["[{]/.test(text) ? parseJson(text) : typedValue(text);
    if (value === undefined || pairs.some(([other]) => other === key)) break;
    if (key === 'trace_id' && /^[\da-f]{32}$/.test(text)) traceId = text;
    else pairs.unshift([key, value]);
    body = body.slice(0, -whole.length);
  }
  return {
    kind: 'event',
    format: CONSOLE,
    body,
    level,
    time,
    traceId,
    attributes: Object.fromEntries(pairs),
  };
}
