/** The tail as server-sent events. https://html.spec.whatwg.org/multipage/server-sent-events.html */

import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import type { HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { Hono } from 'hono';
import { MAX_TAILS, TAIL_HEARTBEAT_MS } from '../limits.ts';
import { Tail, type TailParts, type TailRequest, type TailStep } from '../query/tail.ts';
import { formatPosition, parsePosition } from '../store/position.ts';
import { ApiError } from './errors.ts';
import { invalidParameter, Parameters } from './parameters.ts';

const MAX_RATE = 1_000_000;
const A_POSITION = 'the "tail" of a search or the id of an event';

const HEADERS = {
  'content-type': 'text/event-stream',
  // These two stop proxies from compressing or buffering events.
  'cache-control': 'no-cache, no-transform',
  'x-accel-buffering': 'no',
};

/** Serves the open tails. */
export class Tails {
  readonly #parts: TailParts;
  readonly #open = new Set<AbortController>();

  constructor(parts: TailParts) {
    this.#parts = parts;
  }

  get active(): number {
    return this.#open.size;
  }

  routes(): Hono<{ Bindings: HttpBindings }> {
    return new Hono<{ Bindings: HttpBindings }>().get('/tail', async ({ req, env }) => {
      const request = readRequest(new Parameters(req.url), req.header('last-event-id'));
      if (env.incoming.method === 'HEAD') return new Response(null, { headers: HEADERS });
      if (this.active >= MAX_TAILS) {
        throw new ApiError(
          503,
          'too_many_tails',
          `${MAX_TAILS} tails are open already. Close one and retry.`,
        );
      }
      const ending = new AbortController();
      this.#open.add(ending);
      env.outgoing.once('close', () => ending.abort());
      try {
        // The answer starts only once the tail has its position: what is sent after that cannot be missed.
        await send(await Tail.open(this.#parts, request, ending.signal), env.outgoing, ending.signal);
      } finally {
        this.#open.delete(ending);
      }
      return RESPONSE_ALREADY_SENT;
    });
  }

  endAll(): void {
    for (const ending of this.#open) ending.abort();
  }
}

function readRequest(parameters: Parameters, lastEventId: string | undefined): TailRequest {
  const resumed = lastEventId ? parsePosition(lastEventId) : undefined;
  if (lastEventId && resumed === undefined) throw invalidParameter('Last-Event-ID', A_POSITION, lastEventId);
  return {
    filter: parameters.filter(),
    after: resumed ?? parameters.parsed('after', A_POSITION, parsePosition),
    rate: parameters.integer('rate', MAX_RATE) ?? Infinity,
  };
}

async function send(tail: Tail, response: ServerResponse, signal: AbortSignal): Promise<void> {
  let position = tail.position;
  // An id without data moves the place that a browser resumes from, past records that did not match.
  const heartbeat = (): string => `: live\nid: ${formatPosition(position)}\n\n`;
  response.writeHead(200, HEADERS).write(`retry: 1000\n${heartbeat()}`);
  const timer = setInterval(
    () => response.writableNeedDrain || response.write(heartbeat()),
    TAIL_HEARTBEAT_MS,
  );
  try {
    for await (const step of tail.steps()) {
      position = step.position;
      if (step.records.length + step.skipped === 0 || response.write(eventsOf(step))) continue;
      await once(response, 'drain', { signal }).catch(() => {});
    }
  } finally {
    clearInterval(timer);
    if (response.writableNeedDrain) response.destroy();
    else response.end();
  }
}

/** Only the last event carries the id, so a reader that is cut off in between gets the whole step again. */
function eventsOf({ records, skipped, position }: TailStep): string {
  const events = [];
  if (skipped > 0) events.push(`event: skipped\ndata: {"count":${skipped}}\n`);
  if (records.length > 0) events.push(`event: logs\ndata: [${records.join(',')}]\n`);
  return `${events.join('\n')}id: ${formatPosition(position)}\n\n`;
}
