import type { Moment } from '../time/moment.ts';

export type Fields = Record<string, unknown>;

/** One record, as a format has read it. */
export interface Entry {
  /** The format's name, for the summary. */
  format: string;
  body: unknown;
  time?: Moment | undefined;
  /** As it was written. */
  level?: string | undefined;
  /** Where the format has numbers, or words of its own. */
  severity?: number | undefined;
  /** One whose value is undefined is absent. */
  attributes?: Fields | undefined;
  service?: string | undefined;
  resource?: Fields | undefined;
  traceId?: string | undefined;
  spanId?: string | undefined;
  eventName?: string | undefined;
}

/**
 * What one reading of a line has found.
 *
 * - `event`: the start of an event, which further lines may continue.
 * - `whole`: an event in a format that keeps all of it on one line.
 * - `message`: the same, but its body is text that somebody else wrote, and is read again.
 * - `prefix`: what was put before each line of a program's output. Its body is that line.
 */
export interface Layer extends Entry {
  kind: 'event' | 'whole' | 'message' | 'prefix';
  /** Tells apart the programs whose lines are mixed in one source. */
  stream?: string | undefined;
}

/** The format of a line that is not understood. */
export const TEXT = 'text';

/** Where a reader's records go. */
export interface Records {
  add(entry: Entry): void;
  /** A whole OTLP/JSON request, as text and as parsed. */
  addOtlp(text: string, request: Fields): void;
}

/** Takes a source's text, in pieces of any size, and gives out what it holds. */
export interface TextReader {
  push(text: string): void;
  /** The source has paused. A record that was held back, in case more of it followed, goes out. */
  rest(): void;
  end(): void;
}

/** V8 keeps an object with no prototype at all as a slow hash table. */
const NOTHING = Object.create(null);

/** An empty map in which `__proto__` is a key like any other. */
export const noFields = (): Fields => Object.create(NOTHING);

/** Both sets of attributes. Where they differ under one name, the second's value is kept as `log.NAME`. */
export function mergeFields(first: Fields | undefined, second: Fields | undefined): Fields | undefined {
  if (!first || !second) return first ?? second;
  const merged = Object.assign(noFields(), first);
  for (const name of Object.keys(second)) {
    const value = second[name];
    if (value === undefined) continue;
    let key = name;
    while (merged[key] !== undefined && merged[key] !== value) key = `log.${key}`;
    merged[key] = value;
  }
  return merged;
}
