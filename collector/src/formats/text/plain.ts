/** Text that starts with a time and a level, in either order, or with one of the two. */

import type { Layer } from '../fields/entry.ts';
import { LEVEL_WORDS, severityOf } from '../fields/levels.ts';
import type { Calendar } from '../time/calendar.ts';
import { type Stamp, stampAt } from '../time/stamps.ts';

export const PLAIN = 'plain text';

const WORDS = LEVEL_WORDS.toSorted((a, b) => b.length - a.length).join('|');
const EVERYDAY = '[Tt]race|[Dd]ebug|[Ii]nfo(?:rmation)?|[Ww]arn(?:ing)?|[Ee]rror|[Ff]atal|[Cc]ritical';

/** In brackets any word may be one; Apache puts its module before it. Bare, it must be in capitals, or unmistakable. */
const LEVEL = String.raw`(?:[[<(] *(?:(\w+):)?([A-Za-z]{2,13}\d?) *[\]>)]|(${WORDS.toUpperCase()})(?:\+?\d)?\b(?![-./]\w)|(${EVERYDAY})\b(?![-./]\w))`;
const SEPARATOR = String.raw`(?:\]?(?::? *[|-] |[:|]|[ \t\u00a0]|$)|(?<=\])(?=\[))[ \t\u00a0]*`;

const LEVEL_HERE = new RegExp(LEVEL + SEPARATOR, 'y');
const AFTER_TIME = /\]?(?:[,:]?(?:\s*[|-] |\s+|(?=\[)|$)|[:|](?=[A-Za-z]))\s*/y;

/** A word that is the subject of a sentence is no level. */
const VERB = /(?:is|are|was|were) /y;

/** Loggers that align their levels to the right. */
const PADDED_LEVEL = /^(?: (?=(?:INFO|WARN) )| {1,4}(?=[A-Z]{4,7}\b)(?=.{0,7}(?<=^.{8})[ :|]))/;

/** A process id, a thread or a logger's name between the time and the level. */
const ASIDE = /(\[[^\]]{0,200}\]+|[^\s[]{1,200})(?:(:? +[|-] )|\s+|(?<=\])(?=\[))\s*/y;
const MAX_ASIDES = 3;

interface Level {
  level: string;
  module: string | undefined;
  /** Where the message starts. */
  end: number;
}

export function leadingStamp(line: string, calendar: Calendar): Stamp | undefined {
  return stampAt(line, line.startsWith('[') ? 1 : 0, calendar);
}

/** The usual line, in which the level comes right after the time. */
export function levelAfterTime(line: string, { time, end }: Stamp): Layer | undefined {
  const found = levelAt(line, skip(AFTER_TIME, line, end) ?? line.length);
  if (!found) return undefined;
  const attributes = found.module ? { module: found.module } : undefined;
  return { kind: 'event', format: PLAIN, time, level: found.level, body: line.slice(found.end), attributes };
}

/** A time, a few names or numbers, and then a level. */
export function levelAfterAsides(line: string, { time, end }: Stamp): Layer | undefined {
  const start = skip(AFTER_TIME, line, end) ?? line.length;
  const asides: string[] = [];
  let [at, isProse] = [start, false];
  let found: Level | undefined;
  while (!found && asides.length < MAX_ASIDES) {
    ASIDE.lastIndex = at;
    const [, aside, dash] = ASIDE.exec(line) ?? [];
    // Two plain words in a row are the message already.
    if (!aside || aside.startsWith('{') || (isWord(aside) && isWord(asides.at(-1)))) return undefined;
    isProse ||= !dash && /^["'(]?\p{L}+[,:;!?)"']?$/u.test(aside);
    asides.push(aside);
    at = ASIDE.lastIndex;
    found = levelAt(line, at, true);
  }
  if (!found) return undefined;
  const layer: Layer = { kind: 'event', format: PLAIN, time, level: found.level, body: line.slice(start) };
  // `main INFO started` and `Got ERROR from the bank` look alike, so both stay whole. `Stack trace:` has no level.
  if (isProse) return /^(?:[Tt]race|[Dd]ebug|[Ii]nfo)/.test(found.level) ? undefined : layer;
  const pid = /^[1-9]\d{0,8}$/.test(asides[0]) ? Number(asides.shift()) : undefined;
  const attributes = { pid, context: asides.join(' ') || undefined, module: found.module };
  return { ...layer, body: line.slice(found.end), attributes };
}

/** A time and then any text. That keeps its indentation, which may make it a line of a stack. */
export function timeAlone(line: string, { time, end, isWeak }: Stamp): Layer | undefined {
  const start = skip(AFTER_TIME, line, end);
  if (start === undefined || (isWeak && !line.includes(':'))) return undefined;
  const indentation = /(?<=^\S*\s)\s+$/.exec(line.slice(end, start))?.[0] ?? '';
  return { kind: 'message', format: PLAIN, time, body: indentation + line.slice(start) };
}

/** `isStrict` takes no level from a word that could as well start a sentence. */
export function levelFirst(line: string, calendar: Calendar, isStrict: boolean): Layer | undefined {
  const first = levelAt(line, (line[0] === ' ' && PADDED_LEVEL.exec(line)?.[0].length) || 0);
  if (!first || (isStrict && !/^(?:[[<(]|\s*(?:TRACE|DEBUG|INFO|WARN|ERROR|FATAL|CRITICAL))/.test(line)))
    return undefined;
  const later =
    first.end > 0 ? stampAt(line, first.end + Number(line[first.end] === '['), calendar) : undefined;
  // A bare number after a level is more likely an id than a time.
  const stamp = later?.isWeak && !line.slice(first.end, later.end).includes(':') ? undefined : later;
  const start = stamp && skip(AFTER_TIME, line, stamp.end);
  const attributes = first.module ? { module: first.module } : undefined;
  return {
    kind: 'event',
    format: PLAIN,
    time: start ? stamp.time : undefined,
    level: first.level,
    body: line.slice(start ?? first.end),
    attributes,
  };
}

/** One word may stand before the time, such as the name of the file that the line was gathered from. */
export function sourceFirst(line: string, calendar: Calendar): Layer | undefined {
  const start = line.indexOf(' ') + 1;
  const stamp = start > 1 ? stampAt(line, start + Number(line[start] === '['), calendar) : undefined;
  const layer =
    stamp && !stamp.isWeak ? (levelAfterTime(line, stamp) ?? levelAfterAsides(line, stamp)) : undefined;
  return layer && { ...layer, attributes: { source: line.slice(0, start - 1), ...layer.attributes } };
}

const isWord = (text = ''): boolean => /^\p{L}+$/u.test(text);

function levelAt(line: string, start: number, mustBePlain = false): Level | undefined {
  LEVEL_HERE.lastIndex = start;
  const match = LEVEL_HERE.exec(line);
  if (!match) return undefined;
  const end = LEVEL_HERE.lastIndex;
  const level = match[2] ?? match[3] ?? match[4];
  if (match[2] && severityOf(level) === undefined) return undefined;
  const isBare = match[0].length === level.length + 1 && match[0].endsWith(' ');
  if (isBare && skip(VERB, line, end)) return undefined;
  // "Error connecting to db" gives the level, and is the message too. "Trace complete" is only the latter.
  const isSentence = isBare && match[4] !== undefined;
  if (isSentence && (mustBePlain || (start === 0 && !/^(?:warn|error|fatal)/i.test(level)))) return undefined;
  const keepsWord =
    (isSentence && !/^(?:debug|info|warn)$/.test(level)) || (start === 0 && level === 'Error');
  return { level, module: match[1], end: keepsWord ? start : end };
}

function skip(pattern: RegExp, line: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(line) ? pattern.lastIndex : undefined;
}
