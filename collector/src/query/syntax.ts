import type { Extraction } from '@lanner/protocol/stats';

/** A parsed query. It is plain data, so the same one goes to every worker, for history and for the tail. */
export type Query =
  | { kind: 'and' | 'or'; parts: Query[] }
  | { kind: 'not'; part: Query }
  | { kind: 'text'; pattern: Pattern }
  | { kind: 'field'; name: string; test: Test }
  /** `name` is the field that is searched. */
  | { kind: 'regex'; name: string; source: string }
  | { kind: 'extracted'; name: string; test: Test; extract: Extract }
  /** `ranks[r]` says whether the level of rank `r` matches. */
  | { kind: 'level'; ranks: boolean[] };

/** A template, and the field whose text it is laid over. */
export type Extract = Extraction & { from: string };

/** Folded text, cut at its wildcards: `time*` is `['time', '']`. */
export type Pattern = string[];

/** A bigint where a number would round. JavaScript compares the two kinds exactly. */
export type Numeric = number | bigint;

export interface Bound {
  value: Numeric;
  inclusive: boolean;
}

export type Test =
  | { kind: 'exists' }
  /** A stored number is compared with `number`, if there is one, so that `1.50` finds 1.5. */
  | { kind: 'equals'; pattern: Pattern; number: Numeric | undefined }
  | { kind: 'range'; min: Bound | undefined; max: Bound | undefined };

export const EVERYTHING: Query = { kind: 'and', parts: [] };

export const allOf = (...parts: Query[]): Query => ({ kind: 'and', parts });

export class QueryError extends Error {
  /** Where in the query's text, in UTF-16 code units from 0. */
  readonly position: number;

  constructor(message: string, position: number) {
    super(message);
    this.position = position;
  }
}

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INTEGER = /^[+-]?\d+$/;
const MAX_NUMBER_LENGTH = 400;

export function parseNumeric(text: string): Numeric | undefined {
  if (text.length > MAX_NUMBER_LENGTH || !NUMBER.test(text)) return undefined;
  const number = Number(text);
  return Number.isSafeInteger(number) || !INTEGER.test(text) ? number : BigInt(text);
}

export function isWithin(value: Numeric, min: Bound | undefined, max: Bound | undefined): boolean {
  const aboveMin = !min || (min.inclusive ? value >= min.value : value > min.value);
  return aboveMin && (!max || (max.inclusive ? value <= max.value : value < max.value));
}
