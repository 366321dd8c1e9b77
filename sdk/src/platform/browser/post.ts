import { httpFailure, type Outcome } from '@lanner/protocol/retry';
import { OTLPLogExporter } from '@opentelemetry/exporter-logs-otlp-http';
import type { ReadableLogRecord } from '@opentelemetry/sdk-logs';
import type { ReadableRecord } from '../../export/readable-record.ts';

export interface Address {
  readonly url: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly timeoutMs: number;
}

/** Sends records with OpenTelemetry's exporter, which retries within the timeout by itself. Never rejects. */
export async function post(address: Address, records: ReadableRecord[], key: string): Promise<Outcome> {
  const { url, headers, timeoutMs: timeoutMillis } = address;
  try {
    // Nothing is awaited otherwise, because a page that is closing may get no further turn.
    for (const { resource } of records) {
      if (resource.asyncAttributesPending) await resource.waitForAsyncAttributes?.();
    }
    // An exporter's headers are fixed, and it holds no connection, so each request has its own.
    const exporter = new OTLPLogExporter({
      url,
      timeoutMillis,
      headers: { ...headers, 'idempotency-key': key },
    });
    return await new Promise((resolve) =>
      exporter.export(records as ReadableLogRecord[], ({ error }) => resolve(judge(error))),
    );
  } catch (error) {
    return { kind: 'refused', reason: `could not be sent these records (${error})` };
  }
}

function judge(error: (Error & { code?: unknown }) | undefined): Outcome {
  if (!error) return { kind: 'accepted', rejected: 0, reason: '' };
  // The exporter's browser build tells the status only in words. Its Node build has a field for it.
  const status = Number(/non-retryable status (\d+)/.exec(error.message)?.[1] ?? error.code);
  return status >= 300 ? httpFailure(status, '') : { kind: 'unreachable', reason: 'is not taking records' };
}
