/** What differs between OTLP's three signals. */

import type { Signal } from '../api/types.ts';
import { ByteReader } from '../protobuf/reader.ts';
import { METRIC_KINDS, METRICS } from './metric-schema.ts';
import { LOGS, type RequestSchema } from './schema.ts';
import * as tags from './tags.ts';
import { TRACES } from './trace-schema.ts';

export type { Signal };

interface SignalFacts {
  schema: RequestSchema;
  grpcMethod: string;
  /** The count in a partial success, as OTLP/JSON spells it. */
  rejectedName: string;
  /** What one of its records is called. */
  unit: string;
  /** A sound record then travels as it came, so that a target gets even the fields that Lanner does not know. */
  keepsUnknownFields: boolean;
}

export const SIGNALS: Record<Signal, SignalFacts> = {
  logs: {
    schema: LOGS,
    grpcMethod: '/opentelemetry.proto.collector.logs.v1.LogsService/Export',
    rejectedName: 'rejectedLogRecords',
    unit: 'record',
    keepsUnknownFields: false,
  },
  traces: {
    schema: TRACES,
    grpcMethod: '/opentelemetry.proto.collector.trace.v1.TraceService/Export',
    rejectedName: 'rejectedSpans',
    unit: 'span',
    keepsUnknownFields: true,
  },
  metrics: {
    schema: METRICS,
    grpcMethod: '/opentelemetry.proto.collector.metrics.v1.MetricsService/Export',
    rejectedName: 'rejectedDataPoints',
    unit: 'data point',
    keepsUnknownFields: true,
  },
};

export const SIGNAL_NAMES = Object.keys(SIGNALS) as Signal[];

export function bySignal<T>(make: (signal: Signal) => T): Record<Signal, T> {
  return { logs: make('logs'), traces: make('traces'), metrics: make('metrics') };
}

/** "1 span", "3 data points". */
export function formatRecords(signal: Signal, count: number): string {
  return `${count} ${SIGNALS[signal].unit}${count === 1 ? '' : 's'}`;
}

/** How many records an item is. OTLP counts a metric by its data points. */
export function recordsIn(signal: Signal, bytes: Buffer, start: number, end: number): number {
  if (signal !== 'metrics') return 1;
  let points = 0;
  for (const reader = new ByteReader(bytes, start); reader.pos < end; ) {
    const tag = reader.varint();
    if (!METRIC_KINDS.some((kind) => kind.tag === tag)) {
      reader.skip(tag, end);
      continue;
    }
    for (const dataEnd = reader.delimited(end); reader.pos < dataEnd; ) {
      const inner = reader.varint();
      if (inner === tags.LIST_ITEM) points++;
      reader.skip(inner, dataEnd);
    }
  }
  return points;
}
