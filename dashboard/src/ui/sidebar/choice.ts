/** The values of one field that a query lets in or keeps out, as far as clicks could have written them. */

import {
  clausesOf,
  conditionsOf,
  fieldIn,
  nameInQuery,
  type Polarity,
  termFor,
  unquoted,
  valueInQuery,
} from '@lanner/protocol/query';

export interface Choice extends Record<Polarity, string[]> {
  /** The query's other conditions. */
  rest: string[];
}

const PLAIN_VALUE = /^(?:"(?:[^"\\]|\\.)*"|(?!-\D)[^\s"*<>()[{][^\s*()]*)$/s;

/** Those of `name:a` or `name:(a OR b)`. */
function valuesIn(condition: string, name: string): string[] | undefined {
  const field = fieldIn(condition);
  if (field?.name !== name) return undefined;
  const inside = /^\((.*)\)$/s.exec(field.value)?.[1];
  const parts = inside === undefined ? [field.value] : clausesOf(inside).map(({ text }) => text);
  const isList = parts.every((part, index) => (index % 2 === 1 ? part === 'OR' : PLAIN_VALUE.test(part)));
  return isList ? parts.filter((_, index) => index % 2 === 0).map(unquoted) : undefined;
}

export function choiceIn(q: string, name: string): Choice {
  const choice: Choice = { include: [], exclude: [], rest: [] };
  for (const condition of conditionsOf(q)) {
    const term = condition.replace(/^(?:-|NOT )/, '');
    const values = valuesIn(term, name);
    if (values && term !== condition) choice.exclude.push(...values);
    // A second list narrows the first, so it cannot join it.
    else if (values && choice.include.length === 0) choice.include = values;
    else choice.rest.push(condition);
  }
  return choice;
}

export const isSameValue = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();

export function sideOf(choice: Choice, value: string): Polarity | undefined {
  return (['exclude', 'include'] as const).find((side) =>
    choice[side].some((one) => isSameValue(one, value)),
  );
}

/** Puts a value on one side, or takes it off if it is there. Included values are alternatives. */
export function toggled(q: string, name: string, value: string, side: Polarity): string {
  const choice = choiceIn(q, name);
  const [include, exclude] = (['include', 'exclude'] as const).map((list) => {
    const others = choice[list].filter((other) => !isSameValue(other, value));
    return list === side && sideOf(choice, value) !== side ? [...others, value] : others;
  });
  const included =
    include.length > 1
      ? [`${nameInQuery(name)}:(${include.map(valueInQuery).join(' OR ')})`]
      : include.map((only) => termFor(name, only));
  return [...choice.rest, ...included, ...exclude.map((one) => `-${termFor(name, one)}`)].join(' ');
}
