/** OTLP/HTTP. https://opentelemetry.io/docs/specs/otlp/#otlphttp */

import type { IncomingMessage } from 'node:http';
import { finished } from 'node:stream/promises';
import type { HttpBindings } from '@hono/node-server';
import { SIGNAL_NAMES } from '@lanner/protocol/otlp';
import { Hono } from 'hono';
import { BODY_IDLE_TIMEOUT_MS, MAX_REQUEST_BYTES } from '../limits.ts';
import { headersOf, Refusal, requestTooLarge, unknownSignal } from '../runtime/refusal.ts';
import type { Gate } from '../server/access/gate.ts';
import { checkSendingPage, type Site } from '../server/access/other-sites.ts';
import { parseCompression, readBody } from './body.ts';
import { allowBrowserSenders } from './browser-senders.ts';
import type { Encoding } from './prepare.ts';
import { markingsIn, type Outcome, type Receiver } from './receiver.ts';
import { encodeRefusal, encodeSuccess } from './responses.ts';

const CONTENT_TYPES: Record<Encoding, string> = {
  protobuf: 'application/x-protobuf',
  json: 'application/json',
};

function encodingOf(contentType: string | undefined): Encoding | undefined {
  const type = contentType?.split(';')[0].trim().toLowerCase();
  if (type === CONTENT_TYPES.json) return 'json';
  return type === CONTENT_TYPES.protobuf || type === 'application/protobuf' ? 'protobuf' : undefined;
}

export function otlpRoutes(receiver: Receiver, gate: Gate, site: Site): Hono<{ Bindings: HttpBindings }> {
  return new Hono<{ Bindings: HttpBindings }>()
    .use('/v1/*', allowBrowserSenders(site))
    .all('/v1/:signal', async (context) => {
      const { incoming } = context.env;
      const contentType = incoming.headers['content-type'];
      const encoding = encodingOf(contentType);
      const outcome = await receiver.receive(async (lease) => {
        checkSendingPage(incoming.headers, site);
        gate.admitSender(incoming);
        const signal = SIGNAL_NAMES.find((name) => name === context.req.param('signal'));
        if (!signal) throw unknownSignal(context.req.path);
        if (incoming.method !== 'POST') throw new Refusal('wrong_method', `Send OTLP ${signal} with POST.`);
        if (!encoding) throw unsupportedType(contentType);
        const compression = parseCompression(incoming.headers['content-encoding']);
        if (Number(incoming.headers['content-length']) > MAX_REQUEST_BYTES) {
          throw requestTooLarge(MAX_REQUEST_BYTES, '');
        }
        const body = await readBody(incoming, lease);
        return { signal, body, encoding, compression, ...markingsIn(incoming.headers) };
      });
      if (!incoming.complete && !context.env.outgoing.shouldKeepAlive) await discardRest(incoming);
      // Without a known encoding to mirror, the reader is most likely a person with curl.
      return respond(outcome, encoding ?? 'json');
    });
}

/** Closing a connection with unread bytes resets it, and the sender would lose the answer. */
async function discardRest(incoming: IncomingMessage): Promise<void> {
  await finished(incoming.resume(), { signal: AbortSignal.timeout(BODY_IDLE_TIMEOUT_MS) }).catch(() => {});
}

function unsupportedType(contentType: string | undefined): Refusal {
  const problem = contentType
    ? `The content type ${JSON.stringify(contentType)} is not supported`
    : 'The request has no content type';
  return new Refusal(
    'unsupported_type',
    `${problem}. Set Content-Type to ${CONTENT_TYPES.protobuf} or ${CONTENT_TYPES.json}.`,
  );
}

function respond(outcome: Outcome, encoding: Encoding): Response {
  const headers = { 'content-type': CONTENT_TYPES[encoding] };
  if (!(outcome instanceof Refusal)) return new Response(encodeSuccess(outcome, encoding), { headers });
  return new Response(encodeRefusal(outcome, encoding), {
    status: outcome.httpStatus,
    headers: { ...headers, ...headersOf(outcome) },
  });
}
