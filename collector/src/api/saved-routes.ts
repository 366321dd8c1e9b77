import { BOARD, BOARDS, DELETED, SAVED_SEARCH, SAVED_SEARCHES } from '@lanner/protocol/api-schemas';
import type { GenericSchema } from 'valibot';
import type { Database } from '../database/database.ts';
import { MAX_SAVED_BYTES, MAX_SAVED_ITEMS } from '../limits.ts';
import { deleteSaved, listSaved, type Saved, save } from '../saved/table.ts';
import { ApiError } from './errors.ts';
import { text } from './parameters.ts';
import { type Route, route } from './route.ts';

const KINDS: { kind: string; noun: string; id: string; one: GenericSchema<Saved>; all: GenericSchema }[] = [
  { kind: 'boards', noun: 'board', id: 'Board', one: BOARD, all: BOARDS },
  { kind: 'searches', noun: 'saved search', id: 'Search', one: SAVED_SEARCH, all: SAVED_SEARCHES },
];

export function savedRoutes(sql: Database): Route[] {
  return KINDS.flatMap(({ kind, noun, id, one, all }) => {
    const path = `/api/v1/${kind}`;
    return [
      route({
        method: 'GET',
        path,
        operationId: `list${id}${kind.slice(id.length)}`,
        summary: `Every ${noun}, by name`,
        answer: all,
        handle: async ({ signal }) => ({ [kind]: await listSaved(sql, kind, signal) }),
      }),
      route({
        method: 'POST',
        path,
        operationId: `save${id}`,
        summary: `Saves a ${noun}, in place of any with its name`,
        body: { schema: one, maxBytes: MAX_SAVED_BYTES },
        answer: one,
        async handle({ body }) {
          const version = await save(sql, kind, body);
          if (version === 'full')
            throw new ApiError(
              409,
              'too_many_saved',
              `There are ${MAX_SAVED_ITEMS} ${kind} already. Delete one first.`,
            );
          if (version !== 'conflict') return { ...body, version };
          const message = body.version
            ? `Someone else has changed or deleted this ${noun} meanwhile. Make your change again.`
            : `A ${noun} has this name already.`;
          throw new ApiError(409, 'conflict', message);
        },
      }),
      route({
        method: 'DELETE',
        path,
        operationId: `delete${id}`,
        summary: `Deletes a ${noun}`,
        query: { name: text('Its name') },
        answer: DELETED,
        handle: async ({ query }) => ({ deleted: await deleteSaved(sql, kind, query.name) }),
      }),
    ];
  });
}
