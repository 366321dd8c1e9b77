import { CORRECTIONS } from '@lanner/protocol/api-schemas';
import type { Pipelines } from '../pipeline/signal-pipeline.ts';
import { corrections } from '../query/corrections/corrections.ts';
import { QueryError } from '../query/syntax.ts';
import { ApiError } from './errors.ts';
import { FILTER, filterOf, SIGNAL } from './filter.ts';
import { type Route, route } from './route.ts';

export function correctionsRoute(pipelines: Pipelines): Route {
  return route({
    method: 'GET',
    path: '/api/v1/corrections',
    operationId: 'listCorrections',
    summary: 'Searches like this one that find something in the same time range',
    query: { ...SIGNAL, ...FILTER },
    answer: CORRECTIONS,
    handle({ query, signal }) {
      const { history, description } = pipelines[query.signal];
      const { q = '', regex = '' } = query;
      const ifValid = (search: { q: string; regex: string }) => {
        try {
          return filterOf({ ...query, ...search }, description);
        } catch (error) {
          if (error instanceof QueryError || error instanceof ApiError) return undefined;
          throw error;
        }
      };
      return history.read(signal, async (reading) => ({
        corrections: await corrections(reading, { q, regex }, ifValid),
      }));
    },
  });
}
