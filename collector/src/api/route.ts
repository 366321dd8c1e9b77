/** A route is defined once. Its checks, its handler's types and its OpenAPI operation all follow from that. */

import type { HttpBindings } from '@hono/node-server';
import type { Context, HonoRequest } from 'hono';
import type * as v from 'valibot';
import { jsonBody } from './json-body.ts';
import { type QueryParameters, readQuery, type ValuesOf } from './read-query.ts';

interface Operation<Query, Body, Answer> {
  method: 'GET' | 'POST' | 'DELETE';
  /** A part such as `{id}` is the parameter of that name. */
  path: string;
  operationId: string;
  summary: string;
  query?: Query;
  body?: { schema: v.GenericSchema<Body>; maxBytes: number; description?: string };
  /** The schema of a JSON answer, or else its media types. It types the handler, and is not checked at run time. */
  answer: v.GenericSchema<Answer> | string[];
}

interface Input<Query extends QueryParameters, Body> {
  query: ValuesOf<Query>;
  body: Body;
  /** Aborts when the client leaves. */
  signal: AbortSignal;
  request: HonoRequest;
  env: HttpBindings;
}

interface Definition<Query extends QueryParameters, Body, Answer> extends Operation<Query, Body, Answer> {
  /** Throws to refuse a request before any of it is read. */
  admit?(env: HttpBindings): void;
  /** Returns a Response for headers, for a stream, or for JSON that is text already. */
  handle(input: Input<Query, Body>): NoInfer<Answer | Response | Promise<Answer | Response>>;
}

export interface Route extends Operation<QueryParameters, unknown, unknown> {
  respond(context: Context<{ Bindings: HttpBindings }>): Promise<Response>;
}

export function route<
  Query extends QueryParameters = Record<never, never>,
  Body = undefined,
  Answer = never,
>({ admit, handle, ...operation }: Definition<Query, Body, Answer>): Route {
  const { query, body } = operation;
  return {
    ...operation,
    async respond({ req, env }) {
      admit?.(env);
      // Where `query` or `body` is left out its type is the default above, which the compiler cannot see from here.
      const answer = await handle({
        query: readQuery((query ?? {}) as Query, req),
        body: (body && (await jsonBody(env.incoming, body.schema, body.maxBytes))) as Body,
        signal: req.raw.signal,
        request: req,
        env,
      });
      return answer instanceof Response ? answer : Response.json(answer);
    },
  };
}
