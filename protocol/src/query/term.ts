import type { JsonValue } from '../api/types.ts';
import { clausesOf, fieldIn, isBareName, isOperator, quoted } from './clauses.ts';

export type Polarity = 'include' | 'exclude';

const BARE_VALUE = /^(?!\/\/|-\D)[\p{L}\p{N}_.@/+-]+$/u;

export const nameInQuery = (name: string): string => (isBareName(name) ? name : quoted(name));

export function valueInQuery(value: JsonValue): string {
  const text = typeof value === 'string' ? value : JSON.stringify(value);
  return BARE_VALUE.test(text) && !isOperator(text) ? text : quoted(text);
}

/** Finds records whose field has this value. Null finds those that lack it; an array, those with all its elements. */
export function termFor(name: string, value: JsonValue): string {
  const field = nameInQuery(name);
  if (value === null) return `-${field}:*`;
  if (typeof value === 'object') {
    const elements = Array.isArray(value) ? value.filter((element) => typeof element !== 'object') : [];
    if (elements.length === 0) return `${field}:*`;
    return elements.length === 1
      ? termFor(name, elements[0])
      : `${field}:(${elements.map(valueInQuery).join(' ')})`;
  }
  const term = `${field}:${valueInQuery(value)}`;
  return fieldIn(term) ? term : `${field}:${quoted(String(value))}`;
}

/** Parts that must all hold, and that mean the same when others are put beside them. */
export function conditionsOf(q: string): string[] {
  const texts = clausesOf(q).map(({ text }) => text);
  if (texts.includes('OR')) return [`(${q.trim()})`];
  const conditions: string[] = [];
  let negations = '';
  for (const text of texts) {
    if (text === 'NOT') negations += 'NOT ';
    if (isOperator(text)) continue;
    conditions.push(negations + text);
    negations = '';
  }
  return conditions;
}

const withDash = (condition: string): string => condition.replace(/^NOT (?=[^-N])/, '-');

function opposite(condition: string): string {
  if (/^-[^-]/.test(condition)) return condition.slice(1);
  return /^(?:-|NOT )/.test(condition) ? `NOT ${condition}` : `-${condition}`;
}

function conditionFor(term: string, polarity: Polarity): string {
  const parts = conditionsOf(term);
  const whole = parts.length === 1 ? withDash(parts[0]) : `(${term})`;
  return polarity === 'include' ? whole : opposite(whole);
}

/** Narrows `q` to the records that match `term`, or to those that do not, in place of the opposite demand. */
export function withTerm(q: string, term: string, polarity: Polarity): string {
  const added = conditionFor(term, polarity);
  const kept = conditionsOf(q).filter((condition) => withDash(condition) !== opposite(added));
  return (kept.map(withDash).includes(added) ? kept : [...kept, added]).join(' ');
}

/** What `q` demands of `term`, if it names it as `withTerm` would. */
export function polarityOf(q: string, term: string): Polarity | undefined {
  const conditions = conditionsOf(q).map(withDash);
  return (['include', 'exclude'] as const).find((side) => conditions.includes(conditionFor(term, side)));
}

export function withoutTerm(q: string, term: string): string {
  const either = [conditionFor(term, 'include'), conditionFor(term, 'exclude')];
  return conditionsOf(q)
    .filter((condition) => !either.includes(withDash(condition)))
    .join(' ');
}
