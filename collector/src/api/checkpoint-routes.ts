import { CHECKPOINTS, DELETED } from '@lanner/protocol/api-schemas';
import { followCheckpoints } from '../checkpoints/changes.ts';
import { isCheckpointName } from '../checkpoints/event.ts';
import { listCheckpoints, parseCheckpointCursor, type Selection } from '../checkpoints/read.ts';
import { deleteCheckpoint } from '../checkpoints/table.ts';
import type { Database } from '../database/database.ts';
import { MAX_PAGE_RECORDS } from '../limits.ts';
import type { EventStreams, Step } from './event-streams.ts';
import { cursor, flag, integer, optional, parsed, resumption, text, withDefault } from './parameters.ts';
import { readQuery, type ValuesOf } from './read-query.ts';
import { type Route, route } from './route.ts';
import { withJson } from './with-json.ts';

const SELECTION = {
  service: optional(text('Only this service')),
  name: optional(text('Only this name')),
  data: flag('Whether to include the data', true),
};

const refusal = () => '"service" and "name" must both be given, to name one checkpoint.';
const parseName = (name: string) => (isCheckpointName(name) ? name : undefined);
const parseRevision = (id: string) => (/^\d{1,15}$/.test(id) ? Number(id) : undefined);

export function checkpointRoutes(sql: Database, streams: EventStreams): Route[] {
  return [
    route({
      method: 'GET',
      path: '/api/v1/checkpoints',
      operationId: 'listCheckpoints',
      summary: 'Checkpoints, newest first',
      query: {
        ...SELECTION,
        limit: withDefault(integer('Checkpoints in the page', MAX_PAGE_RECORDS), MAX_PAGE_RECORDS),
        cursor: cursor(parseCheckpointCursor),
      },
      answer: CHECKPOINTS,
      async handle({ query, signal }) {
        const page = { limit: query.limit, after: query.cursor, signal };
        const { checkpoints, next } = await listCheckpoints(sql, selectionOf(query), page);
        return withJson({ checkpoints }, { next });
      },
    }),
    route({
      method: 'DELETE',
      path: '/api/v1/checkpoints',
      operationId: 'deleteCheckpoint',
      summary: 'Deletes one checkpoint',
      query: {
        service: { ...text('Its service'), refusal },
        name: { ...parsed('Its name', "a checkpoint's name", parseName), refusal },
      },
      answer: DELETED,
      async handle({ query, request }) {
        // `data` has no effect here, but a malformed one is refused, as on the other routes.
        readQuery(SELECTION, request);
        return { deleted: await deleteCheckpoint(sql, query.service, query.name) };
      },
    }),
    route({
      method: 'GET',
      path: '/api/v1/checkpoints/tail',
      operationId: 'tailCheckpoints',
      summary: 'All checkpoints and then each change, as events named "checkpoints"',
      query: { ...SELECTION, after: resumption('the id of an event', parseRevision) },
      answer: ['text/event-stream'],
      handle: ({ query, env }) =>
        streams.serve(env, async function* (signal): AsyncGenerator<Step> {
          const steps = followCheckpoints(sql, selectionOf(query), query.after ?? 0, signal);
          for await (const { changes, revision } of steps) {
            yield { events: [['checkpoints', `[${changes.join(',')}]`]], id: String(revision) };
          }
        }),
    }),
  ];
}

function selectionOf({ service, name, data }: ValuesOf<typeof SELECTION>): Selection {
  return { service, name, withData: data };
}
