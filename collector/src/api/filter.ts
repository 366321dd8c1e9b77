/** `q`, `regex`, `since` and `until`, which the routes that read records share. */

import { parseAgoMs } from '@lanner/protocol/query';
import { MAX_QUERY_LENGTH, MAX_REGEX_INSTRUCTIONS } from '../limits.ts';
import { type Instant, parseInstant } from '../otlp/time.ts';
import type { Filter } from '../query/match.ts';
import { compileRegex } from '../query/match-regex.ts';
import { parseQuery } from '../query/parse.ts';
import type { Reading } from '../query/scan.ts';
import { allOf, type Query, QueryError } from '../query/syntax.ts';
import { messageOf } from '../runtime/log.ts';
import { formatPosition, parsePosition } from '../store/position.ts';
import { type SignalDescription, STORED_SIGNALS } from '../store/signal-description.ts';
import { ApiError } from './errors.ts';
import { oneOf, optional, parsed, text } from './parameters.ts';
import type { ValuesOf } from './read-query.ts';

type Time = Instant | { agoMs: number };

function parseTime(text: string): Time | undefined {
  const agoMs = parseAgoMs(text);
  return agoMs === undefined ? parseInstant(text) : { agoMs };
}

export const time = (description: string) =>
  optional(
    parsed(description, 'a time such as 2026-01-31T12:00:00Z, or a duration ago such as 15m', parseTime),
  );

export const RANGE = {
  since: time('From this event time on: RFC 3339, or a duration ago such as 15m'),
  until: time('Before this event time, written like since'),
};

export const REGEX = {
  regex: optional(text("A regular expression in RE2's syntax, which the body or a span's name must match")),
};

export const FILTER = { q: optional(text('A query. Empty matches all')), ...REGEX, ...RANGE };

export const SIGNAL = { signal: oneOf('Whose records', [...STORED_SIGNALS]) };

/** The moment that relative times count back from, and the last position that counts. */
interface Moment {
  nowMs: number;
  position?: number;
}

function parseMoment(text: string): Moment | undefined {
  if (text === 'now') return { nowMs: Date.now() };
  const [, stored = '', nowMs] = /^(\w+)-(\d{1,15})$/.exec(text) ?? [];
  const position = parsePosition(stored);
  return position === undefined ? undefined : { nowMs: Number(nowMs), position };
}

const AS_OF_FORMS = '"now", or the "asOf" of an earlier answer';
export const AS_OF = {
  asOf: optional(
    parsed(`So that several answers cover the same records: ${AS_OF_FORMS}`, AS_OF_FORMS, parseMoment),
  ),
};

export async function formatMoment({ nowMs, position }: Moment, { snapshot }: Reading): Promise<string> {
  return `${formatPosition(position ?? (await snapshot.position))}-${nowMs}`;
}

/** The parser throws an error of its own, which has the position of the fault. */
export function filterOf(
  { q = '', regex, since, until, asOf }: Partial<ValuesOf<typeof FILTER & typeof AS_OF>>,
  description: SignalDescription,
): Filter {
  // Read once, so that both ends count back from the same moment.
  const now = asOf?.nowMs ?? Date.now();
  const instantOf = (time: Time | undefined): Instant | undefined =>
    time && 'agoMs' in time ? { ms: Math.max(0, now - time.agoMs), ns: 0 } : time;
  const stored = asOf?.position === undefined ? {} : { lastPosition: asOf.position };
  return {
    query: withRegex(parseQuery(q, description), regex, description),
    range: { since: instantOf(since), until: instantOf(until), ...stored },
  };
}

function withRegex(query: Query, source: string | undefined, { textField }: SignalDescription): Query {
  if (!source) return query;
  const refusal = (why: string) => new ApiError(400, 'invalid_parameter', `"regex" ${why}.`);
  let size = Infinity;
  try {
    if (source.length <= MAX_QUERY_LENGTH) size = compileRegex(source).programSize();
  } catch (error) {
    const hint = /\(\?<?[=!]|\\[1-9]/.test(source)
      ? '. Look-arounds and back-references are not supported'
      : '';
    throw refusal(
      `is not a valid regular expression: ${messageOf(error).replace(/^error parsing regexp: /, '')}${hint}`,
    );
  }
  if (size > MAX_REGEX_INSTRUCTIONS)
    throw refusal('is too large. Shorten it, or lower its counts of repeats');
  return allOf(query, { kind: 'regex', name: textField, source });
}

/** A query in another parameter than `q`. Its fault names that parameter, since a position would point into `q`. */
export function within<T>(name: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    throw new ApiError(400, 'invalid_parameter', `"${name}" has a query that is not valid. ${error.message}`);
  }
}
