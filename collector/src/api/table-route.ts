import { TABLE_STEP } from '@lanner/protocol/api-schemas';
import postgres from 'postgres';
import * as v from 'valibot';
import { KiB } from '../limits.ts';
import { ForeignTableError, fillTable, parseTableName } from '../query/export/table.ts';
import type { DeletingParts } from '../retention/delete-records.ts';
import { ApiError } from './errors.ts';
import { FILTER, filterOf } from './filter.ts';
import { parsed } from './parameters.ts';
import { type Route, route } from './route.ts';

const whole = v.pipe(v.number(), v.safeInteger());
const SORT_KEY = v.object({ ms: whole, ns: whole, position: whole, index: whole });
const BODY = v.object({
  cursor: v.optional(v.object({ done: whole, through: v.optional(whole), after: v.optional(SORT_KEY) })),
});

/** The classes of SQLSTATE for a missing schema or right, and for what the user has done to the table. */
const USERS_FAULT = /^(?:3F|42|0A|23)/;

export function tableRoute(parts: DeletingParts): Route {
  return route({
    method: 'POST',
    path: '/api/v1/tables',
    operationId: 'fillTable',
    summary: 'Copies a page of matches into a plain Postgres table',
    query: {
      ...FILTER,
      table: parsed(
        'Its name. It must be new, or made by this route',
        "a name of letters, digits and _, such as errors or reports.errors, outside Lanner's own schema",
        parseTableName,
      ),
    },
    body: {
      schema: BODY,
      maxBytes: KiB,
      description: '{} starts the table afresh; {"cursor": …} from the last answer goes on',
    },
    answer: TABLE_STEP,
    async handle({ query, body, signal }) {
      const { table } = query;
      const step = { table, filter: filterOf(query, parts.description), cursor: body.cursor };
      const { added, cursor } = await fillTable(parts, step, signal).catch((error) => {
        if (error instanceof ForeignTableError) throw new ApiError(409, 'table_refused', error.message);
        if (!(error instanceof postgres.PostgresError && USERS_FAULT.test(error.code))) throw error;
        throw new ApiError(409, 'table_refused', `Postgres refuses the table: ${error.message}.`);
      });
      return { table: `${table.schema}.${table.name}`, added, cursor, isCurrent: !cursor.after };
    },
  });
}
