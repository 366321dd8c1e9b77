import type { HttpBindings } from '@hono/node-server';
import type { TableStep } from '@lanner/protocol/api-types';
import { Hono } from 'hono';
import postgres from 'postgres';
import * as v from 'valibot';
import type { Database } from '../database/database.ts';
import { KiB } from '../limits.ts';
import { ForeignTableError, fillTable, parseTableName } from '../query/export/table.ts';
import type { History } from '../query/history.ts';
import { ApiError } from './errors.ts';
import { jsonBody } from './json-body.ts';
import { Parameters } from './parameters.ts';

const whole = v.pipe(v.number(), v.safeInteger());
const SORT_KEY = v.object({ ms: whole, ns: whole, position: whole, index: whole });
const BODY = v.object({
  cursor: v.optional(v.object({ done: whole, through: v.optional(whole), after: v.optional(SORT_KEY) })),
});

/** The classes of SQLSTATE for a missing schema or right, and for what the user has done to the table. */
const USERS_FAULT = /^(?:3F|42|0A|23)/;

export function tableRoute(parts: { history: History; sql: Database }): Hono<{ Bindings: HttpBindings }> {
  return new Hono<{ Bindings: HttpBindings }>().post('/tables', async ({ req, env }) => {
    const parameters = new Parameters(req.url);
    const expected =
      "a name of letters, digits and _, such as errors or reports.errors, outside Lanner's own schema";
    const table = parameters.required('table', expected, parseTableName);
    const filter = parameters.filter();
    const given = await jsonBody(env.incoming, BODY, KiB);
    const { added, cursor } = await fillTable(
      parts,
      { table, filter, cursor: given.cursor },
      req.raw.signal,
    ).catch((error) => {
      if (error instanceof ForeignTableError) throw new ApiError(409, 'table_refused', error.message);
      if (!(error instanceof postgres.PostgresError && USERS_FAULT.test(error.code))) throw error;
      throw new ApiError(409, 'table_refused', `Postgres refuses the table: ${error.message}.`);
    });
    const step: TableStep = {
      table: `${table.schema}.${table.name}`,
      added,
      cursor,
      isCurrent: !cursor.after,
    };
    return Response.json(step);
  });
}
