import { type Instant, parseInstant } from '../otlp/time.ts';
import type { Filter } from '../query/match.ts';
import { parseQuery } from '../query/parse.ts';
import { parseDurationMs } from '../runtime/duration.ts';
import { ApiError } from './errors.ts';

/** A request's query parameters, each checked as it is read. An empty one counts as absent. */
export class Parameters {
  readonly #values: URLSearchParams;

  constructor(url: string) {
    this.#values = new URL(url).searchParams;
  }

  text(name: string): string | undefined {
    return this.#values.get(name) || undefined;
  }

  /** `parse` returns undefined for a value that is not `expected`. */
  parsed<T>(name: string, expected: string, parse: (text: string) => T | undefined): T | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    const value = parse(text);
    if (value !== undefined) return value;
    throw invalidParameter(name, expected, text);
  }

  required<T>(name: string, expected: string, parse: (text: string) => T | undefined): T {
    const value = this.parsed(name, expected, parse);
    if (value !== undefined) return value;
    throw new ApiError(400, 'invalid_parameter', `"${name}" is missing. It must be ${expected}.`);
  }

  integer(name: string, max: number, min = 1): number | undefined {
    return this.parsed(name, `a whole number from ${min} to ${max}`, (text) =>
      /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
    );
  }

  /** The first choice is the default. */
  oneOf<const Choice extends string>(name: string, choices: Choice[]): Choice {
    return (
      this.parsed(name, `one of ${choices.join(', ')}`, (text) =>
        choices.find((choice) => choice === text),
      ) ?? choices[0]
    );
  }

  /** A parameter that is given once for each value. */
  list(name: string, max: number): string[] | undefined {
    const values = this.#values.getAll(name).filter(Boolean);
    if (values.length > max)
      throw new ApiError(400, 'invalid_parameter', `"${name}" may be given ${max} times at most.`);
    return values.length > 0 ? values : undefined;
  }

  /** Where an event stream goes on. A browser reconnects to the same URL, so its header wins over `after`. */
  resumption<T>(
    lastEventId: string | undefined,
    expected: string,
    parse: (text: string) => T | undefined,
  ): T | undefined {
    if (!lastEventId) return this.parsed('after', expected, parse);
    const place = parse(lastEventId);
    if (place !== undefined) return place;
    throw invalidParameter('Last-Event-ID', expected, lastEventId);
  }

  /** `q`, `since` and `until`. */
  filter(): Filter {
    const now = Date.now();
    const time = (name: string): Instant | undefined =>
      this.parsed(name, 'a time such as 2026-01-31T12:00:00Z, or a duration ago such as 15m', (text) => {
        const agoMs = text === 'now' ? 0 : parseDurationMs(text);
        return agoMs === undefined ? parseInstant(text) : { ms: Math.max(0, now - agoMs), ns: 0 };
      });
    return { query: parseQuery(this.text('q') ?? ''), range: { since: time('since'), until: time('until') } };
  }
}

function invalidParameter(name: string, expected: string, text: string): ApiError {
  const shown = JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
  return new ApiError(400, 'invalid_parameter', `"${name}" must be ${expected}, but is ${shown}.`);
}
