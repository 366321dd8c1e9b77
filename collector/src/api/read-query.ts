import type { HonoRequest } from 'hono';
import * as v from 'valibot';
import { ApiError } from './errors.ts';
import type { Parameter } from './parameters.ts';

export type QueryParameters = Record<string, Parameter>;
export type ValuesOf<Query extends QueryParameters> = {
  [Name in keyof Query]: v.InferOutput<Query[Name]['schema']>;
};

/** Checks the parameters in their order, and throws for the first fault. An empty one counts as absent. */
export function readQuery<Query extends QueryParameters>(
  query: Query,
  request: HonoRequest,
): ValuesOf<Query> {
  const search = new URL(request.url).searchParams;
  const values = Object.entries(query).map(([name, parameter]) => {
    const { header } = parameter;
    const inPath = request.param(name);
    if (inPath !== undefined) return [name, read(parameter, name, [inPath])];
    const overriding = header && request.header(header);
    return [
      name,
      overriding ? read(parameter, header, [overriding]) : read(parameter, name, search.getAll(name)),
    ];
  });
  return Object.fromEntries(values);
}

function read(parameter: Parameter, name: string, texts: string[]): unknown {
  const result = v.safeParse(parameter.schema, decoded(parameter, texts));
  if (result.success) return result.output;
  const message = parameter.refusal?.(name) ?? usualRefusal(name, parameter.expected, texts[0]);
  throw new ApiError(400, 'invalid_parameter', message);
}

function decoded({ isList, decode = String }: Parameter, texts: string[]): unknown {
  if (isList) return texts.some(Boolean) ? texts.filter(Boolean).map(decode) : undefined;
  return texts[0] ? decode(texts[0]) : undefined;
}

function usualRefusal(name: string, expected: string, text: string | undefined): string {
  if (!text) return `"${name}" is missing. It must be ${expected}.`;
  const shown = JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
  return `"${name}" must be ${expected}, but is ${shown}.`;
}
