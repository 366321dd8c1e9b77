/** The shop's tracing, through OpenTelemetry's own SDK. A real shop would have instrumentation libraries make most spans. */

import {
  context,
  ROOT_CONTEXT,
  type Span,
  SpanKind,
  type SpanOptions,
  SpanStatusCode,
  type Tracer,
  trace,
} from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { resourceFromAttributes } from '@opentelemetry/resources';
import { BatchSpanProcessor, TracerProvider } from '@opentelemetry/sdk-trace';

export const SERVICES = ['storefront', 'checkout', 'inventory', 'payments', 'mailer'] as const;
export type Service = (typeof SERVICES)[number];

export const SHOP_VERSION = '2.4.1';

const EXPORT_MS = 250;

/** Closing the shop does not wait long for a Lanner that is away. */
const EXPORT_TIMEOUT_MS = 2000;

export class Tracing {
  readonly #processor: BatchSpanProcessor;
  readonly #tracers = new Map<Service, Tracer>();

  constructor(endpoint: string, token: string | undefined) {
    context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
    const headers: Record<string, string> = token ? { authorization: `Bearer ${token}` } : {};
    const exporter = new OTLPTraceExporter({
      url: `${endpoint}/v1/traces`,
      headers,
      timeoutMillis: EXPORT_TIMEOUT_MS,
    });
    this.#processor = new BatchSpanProcessor({ exporter, scheduledDelayMillis: EXPORT_MS });
    for (const service of SERVICES) {
      const resource = resourceFromAttributes({ 'service.name': service, 'service.version': SHOP_VERSION });
      this.#tracers.set(
        service,
        new TracerProvider({ resource, spanProcessors: [this.#processor] }).getTracer('shop'),
      );
    }
  }

  /** Runs `work` in a span under the present one. An error that it throws fails the span. */
  async span<T>(
    service: Service,
    name: string,
    options: SpanOptions,
    work: (span: Span) => Promise<T>,
  ): Promise<T> {
    const parent = options.root ? ROOT_CONTEXT : context.active();
    const span = (this.#tracers.get(service) ?? trace.getTracer('shop')).startSpan(name, options, parent);
    try {
      return await context.with(trace.setSpan(parent, span), work, undefined, span);
    } catch (error) {
      if (error instanceof Error && error.name !== 'AbortError') {
        span.recordException(error);
        span.setStatus({ code: SpanStatusCode.ERROR, message: error.message });
      }
      throw error;
    } finally {
      span.end();
    }
  }

  /** One request that a service answers. `handle` gives its status. */
  serve(service: Service, method: string, route: string, handle: () => Promise<number>): Promise<number> {
    const attributes = { 'http.request.method': method, 'http.route': route };
    return this.span(service, `${method} ${route}`, { kind: SpanKind.SERVER, attributes }, (span) =>
      answered(span, handle),
    );
  }

  /** One service's request to another. */
  call(from: Service, to: Service, route: string, handle: () => Promise<number>): Promise<number> {
    const attributes = {
      'http.request.method': 'POST',
      'url.full': `http://${to}${route}`,
      'server.address': to,
    };
    return this.span(from, 'POST', { kind: SpanKind.CLIENT, attributes }, (span) =>
      answered(span, () => this.serve(to, 'POST', route, handle)),
    );
  }

  query<T>(service: Service, name: string, statement: string, work: () => Promise<T>): Promise<T> {
    const attributes = { 'db.system.name': 'postgresql', 'db.namespace': 'shop', 'db.query.text': statement };
    return this.span(service, name, { kind: SpanKind.CLIENT, attributes }, work);
  }

  async close(): Promise<void> {
    await this.#processor.shutdown().catch(() => {});
    context.disable();
  }
}

async function answered(span: Span, handle: () => Promise<number>): Promise<number> {
  const status = await handle();
  span.setAttribute('http.response.status_code', status);
  if (status >= 500) span.setStatus({ code: SpanStatusCode.ERROR, message: `answered ${status}` });
  return status;
}
