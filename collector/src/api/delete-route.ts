import { DELETION } from '@lanner/protocol/api-schemas';
import { formatRecords } from '@lanner/protocol/otlp';
import type { Pipelines } from '../pipeline/signal-pipeline.ts';
import { count } from '../query/summaries/count.ts';
import { deleteRecords } from '../retention/delete-records.ts';
import type { Log } from '../runtime/log.ts';
import { formatPosition, parsePosition } from '../store/position.ts';
import { filterOf, RANGE, REGEX, SIGNAL } from './filter.ts';
import { optional, parsed } from './parameters.ts';
import { type Route, route } from './route.ts';

/** Without `confirm` it only counts. With it, it deletes what was counted, and nothing that has arrived since. */
export function deleteRoute(pipelines: Pipelines, log: Log): Route {
  return route({
    method: 'DELETE',
    path: '/api/v1/logs',
    operationId: 'deleteLogs',
    summary: 'Counts the matches, and with confirm deletes them',
    query: {
      q: parsed('A query. * matches all', 'a query, or * for everything', (text) =>
        text.trim() ? text : undefined,
      ),
      ...SIGNAL,
      ...REGEX,
      ...RANGE,
      confirm: optional(parsed('The "confirm" of the dry run', 'the "confirm" of a dry run', parsePosition)),
    },
    answer: DELETION,
    async handle({ query, signal }) {
      const parts = pipelines[query.signal].editingParts;
      const filter = filterOf(query, parts.description);
      if (query.confirm === undefined) {
        const counted = await parts.history.readCurrent(signal, async (reading) => ({
          matched: (await count(reading, filter)).total,
          confirm: formatPosition(await reading.snapshot.position),
        }));
        return { ...counted, deleted: 0 };
      }
      const range = { ...filter.range, lastPosition: query.confirm };
      const result = await deleteRecords(parts, { ...filter, range }, signal);
      // Not the query: it may well hold the secret that was to be deleted.
      log.info(`An admin has deleted ${formatRecords(query.signal, result.deleted)}.`);
      return { ...result, matched: result.deleted, confirm: null };
    },
  });
}
