/** What may follow `field:`. */

import { LEVELS, rankOfName, rankOfNumber } from '@lanner/protocol/otlp';
import { parseDurationMs } from '@lanner/protocol/query';
import { fold } from '../block/words.ts';
import type { QueryText, Token } from './query-text.ts';
import {
  type Bound,
  isWithin,
  type Numeric,
  parseNumeric,
  type Query,
  QueryError,
  type Test,
} from './syntax.ts';

/** A bracket starts a range if `TO` follows, or a lone number does. `thread:[main]` is a value. */
const RANGE_START = /[[{]\s*(?=[^\s\]}]+\s+TO\b|[-+.\d*]+(?:\s|$)|TO\b|$)/y;

export function parseValue(text: QueryText, name: string, isDuration: boolean): Query {
  // The values of these two are always read as numbers.
  const ownReader = name === 'level' ? rankIn : isDuration && durationIn;
  const numberIn = ownReader || numericIn;
  const comparison = text.accept(/([<>])(=?)\s*/y);
  if (comparison) {
    const bound = { value: numberIn(operand(text)), inclusive: comparison[2] === '=' };
    return comparison[1] === '>' ? between(name, bound, undefined) : between(name, undefined, bound);
  }
  if (text.sees(RANGE_START)) return parseRange(text, name, numberIn);

  const pieced = ownReader ? undefined : text.quotedWithWildcards();
  if (pieced) return { kind: 'field', name, test: { kind: 'equals', pattern: pieced, number: undefined } };

  const quoted = text.sees(/"/y);
  const token = quoted ? text.quoted() : text.word();
  if (!quoted && /^\*+$/.test(token.text)) {
    return name === 'level'
      ? between(name, undefined, undefined)
      : { kind: 'field', name, test: { kind: 'exists' } };
  }
  if (ownReader) {
    const bound = { value: ownReader(token), inclusive: true };
    return between(name, bound, bound);
  }
  const pattern = quoted ? [fold(token.text)] : fold(token.text).split(/\*+/);
  const test: Test = { kind: 'equals', pattern, number: parseNumeric(token.text) };
  return { kind: 'field', name, test };
}

function operand(text: QueryText): Token {
  return text.sees(/"/y) ? text.quoted() : text.word();
}

function parseRange(text: QueryText, name: string, numberIn: (token: Token) => Numeric): Query {
  const end = (): Numeric | undefined => {
    const { position } = text;
    const word = text.accept(/[^\s\]}]*/y)?.[0] ?? '';
    return word === '*' ? undefined : numberIn({ text: word, position });
  };
  const opening = text.accept(RANGE_START)?.[0] ?? '';
  const low = end();
  text.peek();
  if (!text.accept(/TO\b\s*/y))
    throw new QueryError('Expected TO, in upper case, as in [10 TO 20].', text.position);
  const high = end();
  text.peek();
  const closing = text.accept(/[\]}]/y)?.[0];
  if (!closing) throw new QueryError('Expected ] to close the range.', text.position);
  return between(
    name,
    low === undefined ? undefined : { value: low, inclusive: opening.startsWith('[') },
    high === undefined ? undefined : { value: high, inclusive: closing === ']' },
  );
}

function between(name: string, min: Bound | undefined, max: Bound | undefined): Query {
  if (name === 'level') return { kind: 'level', ranks: LEVELS.map((_, rank) => isWithin(rank, min, max)) };
  return { kind: 'field', name, test: { kind: 'range', min, max } };
}

function numericIn({ text, position }: Token): Numeric {
  const number = parseNumeric(text);
  if (number !== undefined) return number;
  const found = text ? `, but found "${text}". To search for this as text, put it in quotes` : '';
  throw new QueryError(`Expected a number${found}.`, position);
}

function rankIn({ text, position }: Token): number {
  const rank = /^\d+$/.test(text) ? rankOfNumber(Number(text)) : rankOfName(text);
  if (rank !== undefined) return rank;
  throw new QueryError(`"${text}" is not a level. Use one of ${LEVELS.join(', ')}.`, position);
}

/** The power of ten that makes nanoseconds of each short unit. Moving the decimal point rounds nothing. */
const NS_EXPONENTS: Record<string, number> = { ns: 0, us: 3, µs: 3, μs: 3, ms: 6, s: 9 };

/** In milliseconds, which a bare number is too. */
function durationIn({ text, position }: Token): number {
  const [, amount, unit = 'ms'] = /^(\d+(?:\.\d*)?|\.\d+)(ns|[uµμm]?s)?$/.exec(text) ?? [];
  const ms = amount ? Number(`${amount}e${NS_EXPONENTS[unit] - 6}`) : parseDurationMs(text);
  if (ms !== undefined) return ms;
  const found = text ? `, but found "${text}"` : '';
  throw new QueryError(`Expected a duration such as 250ms, 1.5s or 2m${found}.`, position);
}
