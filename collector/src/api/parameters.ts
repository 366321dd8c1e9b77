/** The kinds of query parameter. Each has one schema, which both checks a request and describes it. */

import * as v from 'valibot';

export interface Parameter<Value = unknown> {
  description: string;
  /** Of the decoded value. It holds the default and the limits, and says whether the parameter is required. */
  schema: v.GenericSchema<unknown, Value>;
  /** Completes "It must be …" in an error message. */
  expected: string;
  /** For a value that is not a string. A text that it does not know stays as it is, for the schema to refuse. */
  decode?: (text: string) => unknown;
  /** Whether it is given once for each value. */
  isList?: boolean;
  /** A request header that takes its place. */
  header?: string;
  /** Replaces the usual error messages. */
  refusal?: (name: string) => string;
}

export function optional<Value>(parameter: Parameter<Value>): Parameter<Value | undefined> {
  return { ...parameter, schema: v.optional(parameter.schema) };
}

/** The default is written as a request would give it. */
export function withDefault<Value>(parameter: Parameter<Value>, usual: string | number): Parameter<Value> {
  return { ...parameter, schema: v.optional(parameter.schema, usual) };
}

export function text(description: string, expected = 'text'): Parameter<string> {
  return { description, expected, schema: v.string() };
}

/** `parse` returns undefined for a text that is not `expected`. */
export function parsed<Value>(
  description: string,
  expected: string,
  parse: (text: string) => Value | undefined,
): Parameter<Value> {
  const schema = v.pipe(
    v.string(),
    v.rawTransform<string, Value>(({ dataset, addIssue, NEVER }) => {
      const value = parse(dataset.value);
      if (value !== undefined) return value;
      addIssue();
      return NEVER;
    }),
  );
  return { description, expected, schema };
}

export function integer(description: string, max: number, min = 1): Parameter<number> {
  return {
    description,
    expected: `a whole number from ${min} to ${max}`,
    decode: (text) => (/^\d+$/.test(text) ? Number(text) : text),
    schema: v.pipe(v.number(), v.integer(), v.minValue(min), v.maxValue(max)),
  };
}

/** The first choice is the default. */
export function oneOf<const Choice extends string>(
  description: string,
  choices: Choice[],
): Parameter<Choice> {
  const schema: Parameter<Choice>['schema'] = v.picklist(choices);
  return withDefault({ description, expected: `one of ${choices.join(', ')}`, schema }, choices[0]);
}

export function flag(description: string, usual: boolean): Parameter<boolean> {
  return {
    description,
    expected: `one of ${usual}, ${!usual}`,
    decode: (text) => (text === 'true' || text === 'false' ? text === 'true' : text),
    schema: v.optional(v.boolean(), usual),
  };
}

export function list(description: string, max: number): Parameter<string[]> {
  return {
    ...text(description),
    isList: true,
    schema: v.pipe(v.array(v.string()), v.maxLength(max)),
    refusal: (name) => `"${name}" may be given ${max} times at most.`,
  };
}

export function cursor<Place>(parse: (text: string) => Place | undefined): Parameter<Place | undefined> {
  return optional(parsed('The "next" of the page before', 'the "next" of an earlier answer', parse));
}

/** Where an event stream goes on. A browser reconnects to the same URL, so its header wins. */
export function resumption<Place>(
  expected: string,
  parse: (text: string) => Place | undefined,
): Parameter<Place | undefined> {
  const description = 'The id of an event to go on from. A Last-Event-ID header overrides it';
  return { ...optional(parsed(description, expected, parse)), header: 'Last-Event-ID' };
}
