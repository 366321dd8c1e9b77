/** A user's own format, such as `<time> [<level>] <message>`. Matching never goes back, so it takes linear time. */

import { type Layer, noFields } from '../fields/entry.ts';
import { entryFrom } from '../fields/fields.ts';
import { roleOf } from '../fields/names.ts';
import { typedValue } from '../fields/values.ts';
import type { Calendar } from '../time/calendar.ts';
import { stampAt } from '../time/stamps.ts';

export const PATTERN = 'the pattern';

/** The message says what is wrong with a pattern, and reads on from its name. */
export class PatternError extends Error {}

const PART = /<([A-Za-z_@][\w.@-]*)>/;
const UNNAMED = '_';

export class LinePattern {
  /** The text before the first part, and then each part with the text after it. */
  readonly #start: string;
  readonly #parts: { name: string; after: string }[] = [];

  constructor(pattern: string) {
    const [start, ...pieces] = pattern.trim().split(PART);
    this.#start = start;
    for (let at = 0; at < pieces.length; at += 2) {
      const [name, after, next] = pieces.slice(at, at + 3);
      if (next && !after)
        throw new PatternError(`has nothing between <${name}> and <${next}> to tell where one ends`);
      if (name !== UNNAMED && this.#parts.some((part) => part.name === name))
        throw new PatternError(`names <${name}> twice`);
      this.#parts.push({ name, after });
    }
    if (this.#parts.length === 0)
      throw new PatternError("names no part. Write it like '<time> [<level>] <message>'");
  }

  /** Undefined unless the line fits, with a time that can be read; or, if the pattern has none, with a known level. */
  read(line: string, calendar: Calendar): Layer | undefined {
    const fields = noFields();
    let at = endOf(this.#start, line, 0);
    for (const [index, { name, after }] of this.#parts.entries()) {
      if (at < 0) return undefined;
      while (line[at] === ' ') at++;
      const role = roleOf(name)?.role;
      // A time may hold the very text that comes after it.
      const from = (role === 'time' && name !== 'date' && stampAt(line, at, calendar)?.end) || at;
      const end =
        index === this.#parts.length - 1 ? startAtEnd(after, line, from) : startOf(after, line, from);
      if (end < 0) return undefined;
      const text = line.slice(at, end).trim();
      if (name !== UNNAMED && text) fields[name] = role ? text : typedValue(text);
      at = endOf(after, line, end);
    }
    const entry = entryFrom(PATTERN, fields, calendar);
    const has = (role: string) => this.#parts.some(({ name }) => roleOf(name)?.role === role);
    if (has('time') ? !entry.time : has('level') && !entry.level) return undefined;
    return { ...entry, kind: 'event', body: entry.body ?? (has('body') ? '' : line) };
  }
}

/** Where the text ends if it stands at `start`, else -1. A space stands for any run of them, also at the line's end. */
function endOf(text: string, line: string, start: number): number {
  let at = start;
  for (let index = 0; index < text.length; index++) {
    if (text[index] !== ' ') {
      if (line[at++] !== text[index]) return -1;
    } else if (text[index - 1] !== ' ') {
      if (at < line.length && !isBlank(line[at])) return -1;
      while (isBlank(line[at])) at++;
    }
  }
  return at;
}

function startOf(text: string, line: string, from: number): number {
  for (let at = from; at <= line.length; at++)
    if (!(at > from && isBlank(line[at]) && isBlank(line[at - 1])) && endOf(text, line, at) >= 0) return at;
  return -1;
}

/** The last part takes all that is left. */
function startAtEnd(text: string, line: string, from: number): number {
  const start = line.length - text.length;
  return start >= from && line.endsWith(text) ? start : -1;
}

const isBlank = (character: string | undefined): boolean => character === ' ' || character === '\t';
