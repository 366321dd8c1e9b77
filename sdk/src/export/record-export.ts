import { CHECKPOINT_EVENT, type Entry } from '../checkpoints/entry.ts';
import type { LogRecord } from '../record/log-record.ts';
import { INFO, MAX_SEVERITY, TRACE } from '../record/severity.ts';
import type { Counts } from '../record/stats.ts';
import type { HrTime, ReadableRecord, Resource } from './readable-record.ts';
import { takeContent } from './take-record.ts';

/** Takes finished OpenTelemetry records to the collector, or to the console while it does not take them. */
export interface RecordExport {
  /** It has taken its snapshot when it returns, and never throws. */
  emit(record: ReadableRecord): void;
  flush(timeoutMs: number): Promise<boolean>;
  /** Called once. */
  shutdown(timeoutMs: number): Promise<boolean>;
  counts(): Counts;
}

export function noCounts(): Counts {
  return {
    recordsLogged: 0,
    recordsDelivered: 0,
    recordsRejected: 0,
    recordsDropped: 0,
    recordsUnsent: 0,
    recordsPrinted: 0,
  };
}

/** OTLP has no time before 1970, and an invalid date has none at all. Both become 0, which means unknown. */
export function nanosOf([seconds, nanos]: HrTime): bigint {
  if (!(seconds >= 0 && Number.isFinite(seconds + nanos))) return 0n;
  return BigInt.asUintN(64, BigInt(Math.trunc(seconds)) * 1_000_000_000n + BigInt(Math.trunc(nanos)));
}

export function serviceOf({ attributes }: Resource): string {
  return String(attributes['service.name'] ?? 'unknown_service');
}

/** A record as the console shows it. */
export function printableOf(record: ReadableRecord): LogRecord {
  const { hrTime, severityNumber = INFO, body, eventName, attributes, spanContext } = record;
  return {
    timeUnixNano: nanosOf(hrTime),
    severity: severityNumber >= TRACE && severityNumber <= MAX_SEVERITY ? severityNumber : INFO,
    ...takeContent(body ?? eventName ?? '', attributes),
    ...(spanContext && { traceId: spanContext.traceId, spanId: spanContext.spanId }),
  };
}

/** The write that a checkpoint's event stands for. Like a `Logger`'s own, it is neither printed nor counted. */
export function checkpointOf({ eventName, attributes, hrTime }: ReadableRecord): Entry | undefined {
  const name = eventName === CHECKPOINT_EVENT && attributes['checkpoint.name'];
  if (typeof name !== 'string') return undefined;
  const fields = ['status', 'progress', 'note', 'data', 'types', 'deleted'].flatMap((key) => {
    const value = attributes[`checkpoint.${key}`];
    return ['string', 'number', 'boolean'].includes(typeof value) ? [[key, value]] : [];
  });
  return { ...Object.fromEntries(fields), name, version: String(nanosOf(hrTime)) };
}
