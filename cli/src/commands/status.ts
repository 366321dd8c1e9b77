import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SignalStatus, StatusResponse, TargetStatus } from '@lanner/protocol/api-types';
import { Api } from '../client/api.ts';
import type { ConnectionFlags } from '../client/connection.ts';
import { columns, formatBytes, formatCount } from '../output/format.ts';
import { print } from '../output/stdout.ts';
import { oneOf, read } from '../settings/kinds.ts';

export async function status(flags: ConnectionFlags & { format?: string }): Promise<void> {
  const format = read(oneOf(['text', 'json']), flags.format, '--format');
  const api = await Api.find(flags);
  const now = await api.get<StatusResponse>('status');
  const { postgres, nats, writer } = now.problems;
  const hasProblem = postgres || nats || writer;
  if (hasProblem) process.exitCode = 1;
  if (format === 'json') return print([JSON.stringify(now)]);
  const { endpoints, storedRecords, storedBytes, pending, lagSeconds, received } = now;
  const traces = now.signals?.traces;
  const causes = (counts: Record<string, number>): string =>
    Object.entries(counts)
      .map(([cause, count]) => `${formatCount(count)} (${cause.replaceAll('_', ' ')})`)
      .join(', ');
  const rows = [
    ['Dashboard', api.url],
    ['OTLP/HTTP', endpoints.otlpHttp],
    ['OTLP/gRPC', endpoints.otlpGrpc],
    [
      'Stored',
      storedRecords !== null && `${formatCount(storedRecords, 'record')} in ${formatBytes(storedBytes ?? 0)}`,
    ],
    ['Limits', describeLimits(now.retention)],
    [
      'Removed',
      Object.entries(now.removed ?? {})
        .map(([cause, count]) => `${formatCount(count)} by ${cause}`)
        .join(', '),
    ],
    [
      'Waiting',
      pending
        ? `${formatCount(pending, 'message')}, for up to ${Math.ceil(lagSeconds ?? 0)} s`
        : pending === 0 && 'nothing',
    ],
    [
      'Received',
      `${formatCount(received.records, 'record')} since the start, ${formatCount(Math.round(now.rates.receivedPerSecond))}/s now`,
    ],
    ['Traces', traces && describeTraces(traces)],
    ['Refused', causes(received.refusedRequests)],
    ['Rejected', causes(received.rejectedRecords)],
    ...(now.targets ?? []).map((target) => ['Forward', describeTarget(target)]),
    ['Problem', postgres && `Postgres cannot be used: ${postgres}`],
    ['Problem', nats && `NATS cannot be used: ${nats}`],
    ['Problem', writer && !postgres && !nats && `Records cannot be stored: ${writer}`],
    ['Postgres', now.database],
    ['', `psql ${psqlArgument(now.database, api.data)}`],
  ].flatMap(([label, value]) => (value ? [['', String(label), value]] : []));
  await print([`Lanner ${now.version} is running${hasProblem ? ', with a problem' : ''}.`, ...columns(rows)]);
}

function describeTraces({ storedRecords, storedBytes, pending, retention }: SignalStatus): string {
  const stored =
    storedRecords !== null && `${formatCount(storedRecords, 'span')} in ${formatBytes(storedBytes ?? 0)}`;
  return [
    stored,
    pending && `${formatCount(pending, 'message')} waiting`,
    describeLimits(retention, 'traces-'),
  ]
    .filter(Boolean)
    .join('; ');
}

function describeLimits(
  { maxAgeSeconds: age, maxBytes }: StatusResponse['retention'],
  flagPrefix = '',
): string {
  const [unit, seconds] = Object.entries({ d: 86_400, h: 3600, m: 60 }).find(
    ([, each]) => age && age % each === 0,
  ) ?? ['s', 1];
  return `--${flagPrefix}retention ${age ? age / seconds + unit : 'off'}, --${flagPrefix}max-size ${maxBytes ? formatBytes(maxBytes).replace(' ', '') : 'off'}`;
}

function describeTarget({ name, signal, state, sent, backlog, dropped, lastError }: TargetStatus): string {
  const lost = Object.values(dropped).reduce((sum, count) => sum + count, 0);
  const counts = `${formatCount(sent)} sent, ${formatCount(backlog.records)} waiting, ${formatCount(lost)} dropped`;
  return `${signal} to ${name}: ${state}, ${counts}${state !== 'ok' && lastError ? `. ${lastError.message}` : ''}`;
}

const inQuotes = (text: string): string => `'${text.replaceAll("'", String.raw`'\''`)}'`;

/** The embedded server's password stays in its file, and so out of whatever this output is pasted into. */
function psqlArgument(database: string, dataFolder: string): string {
  const file = join(dataFolder, 'postgres', 'url');
  try {
    if (new URL(readFileSync(file, 'utf8')).host === new URL(database).host)
      return `"$(cat ${inQuotes(file)})"`;
  } catch {
    // It is external, or on another machine.
  }
  return inQuotes(database);
}
