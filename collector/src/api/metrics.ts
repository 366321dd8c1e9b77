/** The status as Prometheus metrics. https://prometheus.io/docs/instrumenting/exposition_formats/ */

import type { SignalStatus, StatusResponse, TargetStatus } from '@lanner/protocol/api-types';
import { DROP_CAUSES } from '../forward/ledger.ts';
import { REJECTION_CAUSES } from '../receive/split-request.ts';
import { REMOVAL_CAUSES } from '../retention/removals.ts';
import { REFUSAL_CAUSES } from '../runtime/refusal.ts';

type Sample = [labels: Record<string, string>, value: number];

/** A name that ends in `_total` is a counter. A figure that is not known now is left out. */
type Metric = [name: string, help: string, samples: Sample[] | number | null | undefined];

/** Every cause has a series from the start, or an alert on `increase()` would miss the first drop. */
function byCause(
  causes: readonly string[],
  counts: Record<string, number | undefined>,
  labels = {},
): Sample[] {
  return causes.map((cause) => [{ ...labels, cause }, counts[cause] ?? 0]);
}

function metricsOf(status: StatusResponse): Metric[] {
  const { received, stream, active, problems } = status;
  const targets = status.targets ?? [];
  const labelsOf = ({ name, signal }: TargetStatus) => ({ target: name, signal });
  const byTarget = (figure: (target: TargetStatus) => number): Sample[] =>
    targets.map((target) => [labelsOf(target), figure(target)]);
  const bySignal = Object.entries({
    logs: received.records,
    traces: received.spans,
    metrics: received.dataPoints,
  });
  const stored = Object.entries(status.signals);
  const byStored = (figure: (store: SignalStatus) => number | null | undefined): Sample[] =>
    stored.flatMap(([signal, store]): Sample[] => {
      const value = figure(store);
      return typeof value === 'number' ? [[{ signal }, value]] : [];
    });
  const { user, system } = process.cpuUsage();
  return [
    ['lanner_build_info', 'The version', [[{ version: status.version }, 1]]],
    [
      'lanner_server_up',
      'Whether a server can be used',
      (['postgres', 'nats'] as const).map((server) => [{ server }, Number(!problems[server])]),
    ],
    ['lanner_writer_up', 'Whether records that wait are being stored', Number(!problems.writer)],
    ['lanner_received_requests_total', 'Requests acknowledged', received.requests],
    [
      'lanner_received_records_total',
      'Log records, spans and data points acknowledged',
      bySignal.map(([signal, count]) => [{ signal }, count]),
    ],
    [
      'lanner_refused_requests_total',
      'Requests not acknowledged',
      byCause(REFUSAL_CAUSES, received.refusedRequests),
    ],
    [
      'lanner_rejected_records_total',
      'Records left out of acknowledged requests',
      byCause(REJECTION_CAUSES, received.rejectedRecords),
    ],
    ['lanner_in_flight_bytes', 'Request bodies held in memory', active.bytesInFlight],
    ['lanner_stream_bytes', 'Size of the stream of logs', stream?.bytes],
    ['lanner_stream_max_bytes', 'Size at which that stream refuses new records', stream?.maxBytes],
    ['lanner_pending_messages', 'Messages not stored yet', status.pending],
    ['lanner_store_lag_seconds', 'How long the oldest of them has waited', status.lagSeconds],
    ['lanner_stored_records', 'Records in Postgres', status.storedRecords],
    ['lanner_stored_bytes', 'Size of the tables with their indexes', status.storedBytes],
    ['lanner_retention_max_bytes', 'Size past which the oldest are removed', status.retention.maxBytes],
    [
      'lanner_removed_records_total',
      'Records taken out by retention or by an admin',
      status.removed && byCause(REMOVAL_CAUSES, status.removed),
    ],
    ['lanner_stored_blocks', 'Blocks in Postgres', status.blocks],
    ['lanner_set_aside_messages', 'Messages that could not be stored', status.setAside],
    // The series above are those of logs. A label would change what a released alert on them means.
    ['lanner_signal_stream_bytes', "Size of a signal's stream", byStored(({ stream }) => stream?.bytes)],
    [
      'lanner_signal_stream_max_bytes',
      'Size at which it refuses more',
      byStored(({ stream }) => stream?.maxBytes),
    ],
    ['lanner_signal_pending_messages', 'Messages not stored yet', byStored(({ pending }) => pending)],
    [
      'lanner_signal_store_lag_seconds',
      'How long the oldest has waited',
      byStored(({ lagSeconds }) => lagSeconds),
    ],
    ['lanner_signal_stored_records', 'Records in Postgres', byStored(({ storedRecords }) => storedRecords)],
    ['lanner_signal_stored_bytes', "Size of a signal's tables", byStored(({ storedBytes }) => storedBytes)],
    [
      'lanner_signal_retention_max_bytes',
      'Size past which the oldest are removed',
      byStored(({ retention }) => retention.maxBytes),
    ],
    [
      'lanner_signal_removed_records_total',
      'Records taken out by retention or by an admin',
      stored.flatMap(([signal, { removed }]) =>
        removed ? byCause(REMOVAL_CAUSES, removed, { signal }) : [],
      ),
    ],
    [
      'lanner_signal_set_aside_messages',
      'Messages that could not be stored',
      byStored(({ setAside }) => setAside),
    ],
    ['lanner_unreadable_blocks', 'Damaged blocks that this process has come upon', status.unreadableBlocks],
    ['lanner_active_queries', 'Queries running or waiting', active.queries],
    ['lanner_active_tails', 'Open tails', active.tails],
    [
      'lanner_forward_up',
      'Whether the target takes what it is sent',
      byTarget(({ state }) => Number(state === 'ok')),
    ],
    ['lanner_forward_sent_records_total', 'Records that the target accepted', byTarget(({ sent }) => sent)],
    [
      'lanner_forward_filtered_records_total',
      "Records that the target's query left out",
      byTarget(({ filtered }) => filtered),
    ],
    [
      'lanner_forward_dropped_records_total',
      'Records that the target will never get',
      targets.flatMap((target) => byCause(DROP_CAUSES, target.dropped, labelsOf(target))),
    ],
    [
      'lanner_forward_backlog_records',
      'Records that wait for the target',
      byTarget(({ backlog }) => backlog.records),
    ],
    ['lanner_forward_backlog_bytes', 'Their size', byTarget(({ backlog }) => backlog.bytes)],
    [
      'lanner_forward_backlog_max_bytes',
      'Size past which the oldest are dropped',
      byTarget(({ backlog }) => backlog.maxBytes),
    ],
    [
      'lanner_forward_lag_seconds',
      'How long the oldest has waited',
      byTarget(({ lagSeconds }) => lagSeconds),
    ],
    [
      'lanner_forward_last_error_timestamp_seconds',
      'When the target last failed, or 0',
      byTarget(({ lastError }) => (lastError ? Date.parse(lastError.time) / 1000 : 0)),
    ],
    ['process_resident_memory_bytes', 'Resident memory', process.memoryUsage.rss()],
    ['process_cpu_seconds_total', 'User and system CPU time', (user + system) / 1e6],
    ['process_start_time_seconds', 'When the process started', Math.round(performance.timeOrigin / 1000)],
  ];
}

export async function metricsResponse(status: StatusResponse): Promise<Response> {
  // Most instances are never scraped, and need not load this.
  const { Counter, Gauge, Registry } = (await import('prom-client')).default;
  const registry = new Registry();
  for (const [name, help, given] of metricsOf(status)) {
    const samples: Sample[] = typeof given === 'number' ? [[{}, given]] : (given ?? []);
    if (samples.length === 0) continue;
    const settings = { name, help, labelNames: Object.keys(samples[0][0]), registers: [registry] };
    const metric = name.endsWith('_total') ? new Counter(settings) : new Gauge(settings);
    for (const [labels, value] of samples) metric.inc(labels, value);
  }
  return new Response(await registry.metrics(), { headers: { 'content-type': registry.contentType } });
}
