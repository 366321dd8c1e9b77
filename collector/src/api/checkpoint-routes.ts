import type { HttpBindings } from '@hono/node-server';
import { Hono } from 'hono';
import { followCheckpoints } from '../checkpoints/changes.ts';
import { isCheckpointName } from '../checkpoints/event.ts';
import { listCheckpoints, parseCheckpointCursor, type Selection } from '../checkpoints/read.ts';
import { deleteCheckpoint } from '../checkpoints/table.ts';
import type { Database } from '../database/database.ts';
import { MAX_PAGE_RECORDS } from '../limits.ts';
import { ApiError } from './errors.ts';
import type { EventStreams, Step } from './event-streams.ts';
import { Parameters } from './parameters.ts';
import { withJson } from './with-json.ts';

export function checkpointRoutes(sql: Database, streams: EventStreams): Hono<{ Bindings: HttpBindings }> {
  return new Hono<{ Bindings: HttpBindings }>()
    .get('/checkpoints', async ({ req }) => {
      const parameters = new Parameters(req.url);
      const { checkpoints, next } = await listCheckpoints(sql, selectionIn(parameters), {
        limit: parameters.integer('limit', MAX_PAGE_RECORDS) ?? MAX_PAGE_RECORDS,
        after: parameters.parsed('cursor', 'the "next" of an earlier answer', parseCheckpointCursor),
        signal: req.raw.signal,
      });
      return withJson({ checkpoints }, { next });
    })
    .delete('/checkpoints', async ({ req }) => {
      const { service, name } = selectionIn(new Parameters(req.url));
      if (service === undefined || !isCheckpointName(name)) {
        throw new ApiError(
          400,
          'invalid_parameter',
          '"service" and "name" must both be given, to name one checkpoint.',
        );
      }
      return Response.json({ deleted: await deleteCheckpoint(sql, service, name) });
    })
    .get('/checkpoints/tail', ({ req, env }) => {
      const parameters = new Parameters(req.url);
      const selection = selectionIn(parameters);
      const parseRevision = (text: string) => (/^\d{1,15}$/.test(text) ? Number(text) : undefined);
      const from =
        parameters.resumption(req.header('last-event-id'), 'the id of an event', parseRevision) ?? 0;
      return streams.serve(env, async function* (signal): AsyncGenerator<Step> {
        for await (const { changes, revision } of followCheckpoints(sql, selection, from, signal)) {
          yield { events: [['checkpoints', `[${changes.join(',')}]`]], id: String(revision) };
        }
      });
    });
}

function selectionIn(parameters: Parameters): Selection {
  return {
    service: parameters.text('service'),
    name: parameters.text('name'),
    withData: parameters.oneOf('data', ['true', 'false']) === 'true',
  };
}
