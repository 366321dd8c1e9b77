/** `q`, `since` and `until`, which the routes that read records share. */

import { type Instant, parseInstant } from '../otlp/time.ts';
import type { Filter } from '../query/match.ts';
import { parseQuery } from '../query/parse.ts';
import { parseDurationMs } from '../runtime/duration.ts';
import { type SignalDescription, STORED_SIGNALS } from '../store/signal-description.ts';
import { oneOf, optional, parsed, text } from './parameters.ts';
import type { ValuesOf } from './read-query.ts';

type Time = Instant | { agoMs: number };

function parseTime(text: string): Time | undefined {
  const agoMs = text === 'now' ? 0 : parseDurationMs(text);
  return agoMs === undefined ? parseInstant(text) : { agoMs };
}

const time = (description: string) =>
  optional(
    parsed(description, 'a time such as 2026-01-31T12:00:00Z, or a duration ago such as 15m', parseTime),
  );

export const RANGE = {
  since: time('From this event time on: RFC 3339, or a duration ago such as 15m'),
  until: time('Before this event time, written like since'),
};

export const FILTER = { q: optional(text('A query. Empty matches all')), ...RANGE };

export const SIGNAL = { signal: oneOf('Whose records', [...STORED_SIGNALS]) };

/** The parser throws an error of its own, which has the position of the fault. */
export function filterOf(
  { q = '', since, until }: Partial<ValuesOf<typeof FILTER>>,
  description: SignalDescription,
): Filter {
  // Read once, so that both ends count back from the same moment.
  const now = Date.now();
  const instantOf = (time: Time | undefined): Instant | undefined =>
    time && 'agoMs' in time ? { ms: Math.max(0, now - time.agoMs), ns: 0 } : time;
  return { query: parseQuery(q, description), range: { since: instantOf(since), until: instantOf(until) } };
}
