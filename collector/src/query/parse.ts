/** The query language of docs/reference/queries.md. NOT binds tightest, then AND, then OR. */

import type { RecordCodec } from '../block/codec.ts';
import { COLUMN } from '../block/directory.ts';
import { fold } from '../block/words.ts';
import { MAX_QUERY_LENGTH, MAX_QUERY_NESTING } from '../limits.ts';
import { parseValue } from './parse-value.ts';
import { QueryText } from './query-text.ts';
import { EVERYTHING, type Pattern, type Query, QueryError } from './syntax.ts';

const AND = /AND(?=[\s()"]|$)/y;
const OR = /OR(?=[\s()"]|$)/y;
const NOT = /NOT(?=[\s()"]|$)/y;

/** A dash alone is text, and so is `--flag`. Among a field's values, `-5` is a number. */
const MINUS = /-(?=[^\s)-])/y;
const MINUS_IN_VALUES = /-(?=[^\s)\d.-])/y;

/** A colon makes a field only when a value follows at once, and not the rest of a URL or a path. */
const VALUE_FOLLOWS = String.raw`:(?=[^\s):\\])(?!//)`;
const FIELD_NAME = new RegExp(String.raw`([\p{L}_@$][\p{L}\p{M}\p{N}_.$/-]*)${VALUE_FOLLOWS}`, 'uy');
const AFTER_QUOTED_NAME = /:(?=[^\s)])/y;

/** MAC and IPv6 addresses, and `src/main.ts:12`, look like fields but are pasted text. */
const PASTED = /(?:[\da-f]{1,4}(?::[\da-f]{0,4}){2,}|[^\s:]*\/[^\s:/]+\.[a-z]+(?::\d+)+)(?=[\s)]|$)/iy;

/** Where a term stands: how deep in parentheses, and in the values of which field. */
interface Place {
  depth: number;
  field: string | undefined;
  isDuration(field: string): boolean;
}

/** `codec` says which fields are durations, whose values take units. */
export function parseQuery(source: string, codec?: Pick<RecordCodec, 'builtInFields'>): Query {
  if (source.length > MAX_QUERY_LENGTH) {
    throw new QueryError(`The query is longer than ${MAX_QUERY_LENGTH} characters.`, MAX_QUERY_LENGTH);
  }
  const text = new QueryText(source);
  if (text.peek() === '') return EVERYTHING;
  const isDuration = (name: string): boolean => codec?.builtInFields.get(name)?.column === COLUMN.otherTimes;
  const query = parseOr(text, { depth: 0, field: undefined, isDuration });
  if (text.peek() !== '') throw unopened(text);
  return query;
}

function parseOr(text: QueryText, place: Place): Query {
  const parts = [parseAnd(text, place)];
  while (text.accept(OR)) parts.push(parseAnd(text, place));
  return parts.length === 1 ? parts[0] : { kind: 'or', parts };
}

function parseAnd(text: QueryText, place: Place): Query {
  const parts = [parseUnary(text, place)];
  while (!text.atEnd() && !text.sees(OR)) {
    text.accept(AND);
    parts.push(parseUnary(text, place));
  }
  return parts.length === 1 ? parts[0] : { kind: 'and', parts };
}

function parseUnary(text: QueryText, place: Place): Query {
  const minus = place.field === undefined ? MINUS : MINUS_IN_VALUES;
  let negated = false;
  while (text.peek() && (text.accept(NOT) || text.accept(minus))) negated = !negated;
  const part = parseTerm(text, place);
  return negated ? { kind: 'not', part } : part;
}

function parseTerm(text: QueryText, place: Place): Query {
  if (text.atEnd() && text.peek() === ')' && place.depth === 0) throw unopened(text);
  if (text.atEnd()) throw new QueryError('Expected something to search for here.', text.position);
  const operator = (text.sees(AND) ?? text.sees(OR))?.[0];
  if (operator) {
    const message = `${operator} needs something before it. To search for the word, write "${operator}" in quotes.`;
    throw new QueryError(message, text.position);
  }
  if (text.peek() === '(') return parseGroup(text, place);
  if (place.field !== undefined) return parseValue(text, place.field, place.isDuration(place.field));

  const pieced = text.quotedWithWildcards();
  if (pieced) return freeText(pieced);
  if (text.peek() === '"') {
    const quoted = text.quoted().text;
    return text.accept(AFTER_QUOTED_NAME) ? parseField(text, quoted, place) : freeText([fold(quoted)]);
  }
  const name = text.sees(PASTED) ? undefined : text.accept(FIELD_NAME)?.[1];
  return name === undefined ? freeText(fold(text.word().text).split(/\*+/)) : parseField(text, name, place);
}

function parseField(text: QueryText, field: string, place: Place): Query {
  return text.peek() === '('
    ? parseGroup(text, { ...place, field })
    : parseValue(text, field, place.isDuration(field));
}

function parseGroup(text: QueryText, place: Place): Query {
  const { depth } = place;
  const opening = text.position++;
  if (depth === MAX_QUERY_NESTING) {
    throw new QueryError(`Parentheses are nested more than ${MAX_QUERY_NESTING} deep.`, opening);
  }
  const query = parseOr(text, { ...place, depth: depth + 1 });
  if (!text.accept(/\)/y))
    throw new QueryError('This parenthesis is never closed. Add a ) or remove it.', opening);
  return query;
}

function freeText(pattern: Pattern): Query {
  return pattern.every((part) => part === '') ? EVERYTHING : { kind: 'text', pattern };
}

function unopened({ position }: QueryText): QueryError {
  return new QueryError('This parenthesis was never opened. Remove it, or put the text in quotes.', position);
}
