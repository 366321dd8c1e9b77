import type { HttpBindings } from '@hono/node-server';
import { Hono } from 'hono';
import { MAX_TAIL_RATE } from '../limits.ts';
import { Tail, type TailParts, type TailRequest } from '../query/tail.ts';
import { formatPosition, parsePosition } from '../store/position.ts';
import type { EventStreams, Step } from './event-streams.ts';
import { Parameters } from './parameters.ts';

export function tailRoute(parts: TailParts, streams: EventStreams): Hono<{ Bindings: HttpBindings }> {
  return new Hono<{ Bindings: HttpBindings }>().get('/tail', ({ req, env }) => {
    const parameters = new Parameters(req.url);
    const request = {
      filter: parameters.filter(),
      after: parameters.resumption(
        req.header('last-event-id'),
        'the "tail" of a search or the id of an event',
        parsePosition,
      ),
      rate: parameters.integer('rate', MAX_TAIL_RATE) ?? Infinity,
    };
    return streams.serve(env, (signal) => stepsOf(parts, request, signal));
  });
}

async function* stepsOf(parts: TailParts, request: TailRequest, signal: AbortSignal): AsyncGenerator<Step> {
  const tail = await Tail.open(parts, request, signal);
  yield { events: [], id: formatPosition(tail.position) };
  for await (const { records, skipped, position } of tail.steps()) {
    const events: Step['events'] = [];
    if (skipped > 0) events.push(['skipped', `{"count":${skipped}}`]);
    if (records.length > 0) events.push(['logs', `[${records.join(',')}]`]);
    yield { events, id: formatPosition(position) };
  }
}
