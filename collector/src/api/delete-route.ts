import type { DeletionResponse } from '@lanner/protocol/api-types';
import { formatRecords } from '@lanner/protocol/otlp';
import { Hono } from 'hono';
import { count } from '../query/summaries/count.ts';
import { type DeletingParts, deleteRecords } from '../retention/delete-records.ts';
import type { Log } from '../runtime/log.ts';
import { formatPosition, parsePosition } from '../store/position.ts';
import { Parameters } from './parameters.ts';

/** Without `confirm` it only counts. With it, it deletes what was counted, and nothing that has arrived since. */
export function deleteRoute(parts: DeletingParts, log: Log): Hono {
  return new Hono().delete('/logs', async ({ req }) => {
    const parameters = new Parameters(req.url);
    parameters.required('q', 'a query, or * for everything', (text) => text.trim() || undefined);
    const filter = parameters.filter();
    const lastPosition = parameters.parsed('confirm', 'the "confirm" of a dry run', parsePosition);
    const { signal } = req.raw;
    if (lastPosition === undefined) {
      const counted = await parts.history.readCurrent(signal, async (reading) => ({
        matched: (await count(reading, filter)).total,
        confirm: formatPosition(await reading.snapshot.position),
      }));
      return Response.json({ ...counted, deleted: 0 } satisfies DeletionResponse);
    }
    const result = await deleteRecords(
      parts,
      { ...filter, range: { ...filter.range, lastPosition } },
      signal,
    );
    // Not the query: it may well hold the secret that was to be deleted.
    log.info(`An admin has deleted ${formatRecords('logs', result.deleted)}.`);
    return Response.json({ ...result, matched: result.deleted, confirm: null } satisfies DeletionResponse);
  });
}
