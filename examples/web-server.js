// A web server whose every log line carries the id of the request's trace.
// node examples/web-server.js, then: curl localhost:3000/orders/7
import { createServer } from 'node:http';
import { setTimeout } from 'node:timers/promises';
import { context, ROOT_CONTEXT, SpanKind, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { W3CTraceContextPropagator } from '@opentelemetry/core';
import { TracerProvider } from '@opentelemetry/sdk-trace';
import { Logger } from 'lanner';

// OpenTelemetry's NodeSDK and HTTP instrumentation would do this part. The logger needs no wiring to either.
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
const tracer = new TracerProvider().getTracer('web-server');
const propagator = new W3CTraceContextPropagator();
const headerGetter = { get: (headers, name) => headers[name], keys: Object.keys };

const log = new Logger('web-server');

function findOrder(id) {
  return tracer.startActiveSpan('find order', async (span) => {
    await setTimeout(5);
    log.debug('looked up the order', { order_id: id });
    span.end();
    if (!/^\d+$/.test(id)) throw new TypeError(`"${id}" is not an order number`);
    return { id: Number(id), status: 'shipped' };
  });
}

async function answer({ method, url }, response) {
  const started = performance.now();
  try {
    response.end(JSON.stringify(await findOrder(url.split('/').at(-1))));
  } catch (error) {
    log.error('request failed', error);
    response.writeHead(500).end();
  }
  const duration_ms = Math.round(performance.now() - started);
  log.info('request handled', { method, url, status: response.statusCode, duration_ms });
}

const server = createServer((request, response) => {
  const caller = propagator.extract(ROOT_CONTEXT, request.headers, headerGetter);
  tracer.startActiveSpan('request', { kind: SpanKind.SERVER }, caller, async (span) => {
    response.setHeader('x-trace-id', trace.getActiveSpan().spanContext().traceId);
    await answer(request, response);
    span.end();
  });
});

server.listen(process.env.PORT ?? 3000, '127.0.0.1', () => {
  console.log(`listening on http://127.0.0.1:${server.address().port}`);
});
