import { pipeline } from 'node:stream/promises';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { MAX_CSV_COLUMNS, MAX_EXPORTS } from '../limits.ts';
import type { Pipelines } from '../pipeline/signal-pipeline.ts';
import { type ExportRequest, exportLines } from '../query/export/export.ts';
import { ApiError } from './errors.ts';
import { FILTER, filterOf, SIGNAL } from './filter.ts';
import { flag, integer, list, oneOf, optional } from './parameters.ts';
import { type Route, route } from './route.ts';

const FILES = {
  json: { type: 'application/x-ndjson', ending: 'jsonl' },
  csv: { type: 'text/csv; charset=utf-8; header=present', ending: 'csv' },
  otlp: { type: 'application/x-ndjson', ending: 'otlp.jsonl' },
};

export function exportRoute(pipelines: Pipelines): Route {
  let active = 0;
  return route({
    method: 'GET',
    path: '/api/v1/export',
    operationId: 'exportLogs',
    summary: 'All matches, one a line',
    query: {
      ...SIGNAL,
      ...FILTER,
      format: oneOf("The API's JSON, CSV, or OTLP/JSON requests", ['json', 'csv', 'otlp']),
      order: oneOf('By time', ['asc', 'desc']),
      limit: optional(integer('At most this many records', Number.MAX_SAFE_INTEGER)),
      column: optional(list('A CSV column: a field, or time, id, attributes or resource', MAX_CSV_COLUMNS)),
      bom: flag('Whether to start with the byte-order mark that Excel needs', false),
    },
    answer: ['application/x-ndjson', 'text/csv'],
    async handle({ query, signal, env }) {
      const { history, description } = pipelines[query.signal];
      const kind = query.format;
      const request: ExportRequest = {
        filter: filterOf(query, description),
        order: query.order,
        limit: query.limit ?? Infinity,
        format: kind === 'csv' ? { kind, columns: query.column ?? description.csvColumns } : { kind },
      };
      const mark = query.bom ? '\uFEFF' : '';
      const headers = {
        'content-type': FILES[kind].type,
        'content-disposition': `attachment; filename="${description.listName}.${FILES[kind].ending}"`,
        'x-content-type-options': 'nosniff',
        'x-accel-buffering': 'no',
      };
      if (env.incoming.method === 'HEAD') return new Response(null, { headers });

      if (active >= MAX_EXPORTS)
        throw new ApiError(
          503,
          'too_many_exports',
          `${MAX_EXPORTS} exports are running already. Retry later.`,
        );
      active++;
      env.outgoing.once('close', () => active--);

      const pages = exportLines(history, request, signal);
      // Up to here a failure is an ordinary error. After it, it cuts the connection, so no half file looks whole.
      const { value: first = '' } = await pages.next();
      env.outgoing.writeHead(200, headers).write(mark + first);
      await pipeline(pages, env.outgoing).catch(() => {});
      return RESPONSE_ALREADY_SENT;
    },
  });
}
