/** Text that starts with a time and a level, in either order, or with one of the two. */

import type { Entry } from '../entry.ts';
import { LEVEL_WORDS, severityOf } from '../levels.ts';
import type { Calendar } from '../time/calendar.ts';
import { CLOCK, type Stamp, stampAt } from '../time/stamps.ts';
import { syslogEntry } from './syslog.ts';

export const PLAIN = 'plain text';

const WORDS = LEVEL_WORDS.toSorted((a, b) => b.length - a.length).join('|');
const EVERYDAY = '[Tt]race|[Dd]ebug|[Ii]nfo(?:rmation)?|[Ww]arn(?:ing)?|[Ee]rror|[Ff]atal|[Cc]ritical';

/** In brackets any word may be one; Apache puts its module before it. Bare, it must be in capitals, or unmistakable. */
const LEVEL = String.raw`(?:[[<(] *(?:(\w+):)?([A-Za-z]{2,13}\d?) *[\]>)]|(${WORDS.toUpperCase()})\d?\b(?![-./]\w)|(${EVERYDAY})\b(?![-./]\w))`;
const SEPARATOR = String.raw`(?::? *[|-] |:|[ \t\u00a0]|$)[ \t\u00a0]*`;

const LEVEL_HERE = new RegExp(LEVEL + SEPARATOR, 'y');
const AFTER_TIME = /\]?[,:]?(?:\s*[|-] |\s+|(?=\[)|$)\s*/y;

/** A process id, a thread or a logger's name between the time and the level. */
const ASIDE = /(\[[^\]]{0,200}\]+|[^\s[]{1,200})(?::? +[|-] |\s+|(?<=\])(?=\[))\s*/y;
const MAX_ASIDES = 3;

const GLOG = new RegExp(String.raw`^([IWEF])(\d\d)(\d\d) ${CLOCK} +(\d+) (\S+)\] (.*)$`);
const GLOG_LEVELS: Record<string, string> = { I: 'INFO', W: 'WARNING', E: 'ERROR', F: 'FATAL' };

interface Level {
  level: string;
  module: string | undefined;
  /** Where the message starts. */
  end: number;
}

export function plainEntry(line: string, calendar: Calendar): Entry | undefined {
  const stamp = stampAt(line, line.startsWith('[') ? 1 : 0, calendar);
  if (stamp) return afterTime(line, stamp);

  const [, letter, month, day, ...rest] = GLOG.exec(line) ?? [];
  if (letter) {
    const [thread, source, body] = rest.slice(6);
    const time = calendar.withoutYear(Number(month), Number(day), rest);
    return {
      format: PLAIN,
      time,
      level: GLOG_LEVELS[letter],
      body,
      attributes: { thread: Number(thread), source },
    };
  }

  const first = levelAt(line, 0);
  // One word may stand before the time, such as the name of the file that the line was gathered from.
  const start = first?.end || line.indexOf(' ') + 1;
  const later = start > 0 ? stampAt(line, start + Number(line[start] === '['), calendar) : undefined;
  if (first) {
    const body = line.slice(later ? (skip(AFTER_TIME, line, later.end) ?? later.end) : first.end);
    return { format: PLAIN, time: later?.time, level: first.level, body };
  }
  const entry = later && !later.isWeak ? afterTime(line, later) : undefined;
  return entry?.level
    ? { ...entry, attributes: { source: line.slice(0, start - 1), ...entry.attributes } }
    : undefined;
}

function afterTime(line: string, { time, end, isSyslog, isWeak }: Stamp): Entry | undefined {
  const start = skip(AFTER_TIME, line, end);
  if (start === undefined) return undefined;
  const asides: string[] = [];
  let at = start;
  let found = levelAt(line, at);
  if (!found && (isSyslog || line[10] === 'T')) {
    const entry = syslogEntry(line, end, time, !isSyslog);
    if (entry && (isSyslog || !severityOf(String(entry.attributes?.app)))) return entry;
  }
  while (!found && asides.length < MAX_ASIDES) {
    ASIDE.lastIndex = at;
    const aside = ASIDE.exec(line)?.[1];
    // Two plain words in a row are the message already.
    if (!aside || (isWord(aside) && isWord(asides.at(-1)))) break;
    asides.push(aside);
    at = ASIDE.lastIndex;
    found = levelAt(line, at, true);
  }
  if (!found)
    return isWeak && !line.includes(':') ? undefined : { format: PLAIN, time, body: line.slice(start) };
  const pid = /^\d{1,9}$/.test(asides[0] ?? '') ? Number(asides.shift()) : undefined;
  const hasMore = pid !== undefined || asides.length > 0 || found.module;
  const attributes = hasMore
    ? { pid, context: asides.join(' ') || undefined, module: found.module }
    : undefined;
  return { format: PLAIN, time, level: found.level, body: line.slice(found.end), attributes };
}

const isWord = (text = ''): boolean => /^\p{L}+$/u.test(text);

function levelAt(line: string, start: number, mustBePlain = false): Level | undefined {
  LEVEL_HERE.lastIndex = start;
  const match = LEVEL_HERE.exec(line);
  if (!match) return undefined;
  const level = match[2] ?? match[3] ?? match[4];
  if (match[2] && severityOf(level) === undefined) return undefined;
  // "Error connecting to db" gives the level, and is the message too. "Trace complete" is only the latter.
  const isSentence = match[4] !== undefined && match[0].length === level.length + 1 && match[0].endsWith(' ');
  if (isSentence && (mustBePlain || (start === 0 && !/^(?:warn|error|fatal)/i.test(level)))) return undefined;
  const keepsWord = (isSentence && /^[A-Z]/.test(level)) || (start === 0 && level === 'Error');
  return { level, module: match[1], end: keepsWord ? start : LEVEL_HERE.lastIndex };
}

function skip(pattern: RegExp, line: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(line) ? pattern.lastIndex : undefined;
}
