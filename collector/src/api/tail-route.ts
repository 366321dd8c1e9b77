import { MAX_TAIL_RATE } from '../limits.ts';
import type { Pipelines } from '../pipeline/signal-pipeline.ts';
import { Tail, type TailParts, type TailRequest } from '../query/tail.ts';
import { formatPosition, parsePosition } from '../store/position.ts';
import type { EventStreams, Step } from './event-streams.ts';
import { FILTER, filterOf, SIGNAL } from './filter.ts';
import { integer, optional, resumption } from './parameters.ts';
import { type Route, route } from './route.ts';

export function tailRoute(pipelines: Pipelines, streams: EventStreams): Route {
  return route({
    method: 'GET',
    path: '/api/v1/tail',
    operationId: 'tailLogs',
    summary: 'New matches, as events named "logs" or "spans" (an array of records) and "skipped"',
    query: {
      ...SIGNAL,
      ...FILTER,
      after: resumption('the "tail" of a search or the id of an event', parsePosition),
      rate: optional(integer('Records a second, beyond which the older are skipped', MAX_TAIL_RATE)),
    },
    answer: ['text/event-stream'],
    handle({ query, env }) {
      const parts = pipelines[query.signal].tailParts;
      const request = {
        filter: filterOf(query, parts.description),
        after: query.after,
        rate: query.rate ?? Infinity,
      };
      return streams.serve(env, (signal) => stepsOf(parts, request, signal));
    },
  });
}

async function* stepsOf(parts: TailParts, request: TailRequest, signal: AbortSignal): AsyncGenerator<Step> {
  const tail = await Tail.open(parts, request, signal);
  yield { events: [], id: formatPosition(tail.position) };
  for await (const { records, skipped, position } of tail.steps()) {
    const events: Step['events'] = [];
    if (skipped > 0) events.push(['skipped', `{"count":${skipped}}`]);
    if (records.length > 0) events.push([parts.description.listName, `[${records.join(',')}]`]);
    yield { events, id: formatPosition(position) };
  }
}
