// `npm run bench`: Lanner beside a row table. It rewrites the first figures of docs/internals/benchmarks.md.
import { setTimeout } from 'node:timers/promises';
import { afterEach, test } from 'vitest';
import { Sandbox } from '../../test/support/lanner.js';
import { figure, percentile, publishFigures, tableRow } from '../figures.js';
import { Corpus } from './corpus.js';
import { asProtobuf, asRows, timeOf } from './encode.js';
import { peakMemory, settledBytes, stackMemory } from './footprint.js';
import { OPTIONS } from './options.js';
import { geometricMean, queriesFor, timeQueries } from './queries.js';
import { measureRowTable } from './row-table.js';
import { ingest } from './senders.js';
import { readUnderLoad } from './under-load.js';

/** Worker threads and idle connections to Postgres have ended by then. */
const IDLE_MS = 35_000;

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

function prepare() {
  const corpus = new Corpus(OPTIONS.systems);
  const [bodies, rows, requestOf] = [[], [], new Map()];
  for (const request of corpus.requests(OPTIONS.records)) {
    for (const { level, micros } of request.records)
      if (level === 'ERROR') requestOf.set(timeOf(micros), bodies.length);
    bodies.push(asProtobuf(request));
    rows.push(asRows(request));
  }
  return { bodies, rows, requestOf, expected: corpus.expected };
}

async function measureLanner(bodies, total, queries) {
  const data = sandbox.folder();
  let lanner = await sandbox.up({ data });
  await setTimeout(5000);
  const idle = stackMemory(lanner);
  const seconds = await ingest(lanner, bodies, total);
  const [peak, natsPeak] = [peakMemory(lanner), peakMemory(lanner, 'nats')];
  const { storedBytes: freshBytes } = await lanner.api('status');
  const bytes = await settledBytes(lanner);
  await setTimeout(IDLE_MS);
  const rested = stackMemory(lanner);
  await lanner.stop();
  lanner = await sandbox.up({ data });
  const times = await timeQueries(queries, 'lanner', lanner);
  await sandbox.close();
  return { seconds, idle, peak, natsPeak, rested, freshBytes, bytes, times };
}

test('logs, beside a row table', async () => {
  const { bodies, rows, requestOf, expected } = prepare();
  const { total } = expected;
  const { seven, others } = queriesFor(expected);
  const queries = [...seven, ...others];
  const table = await measureRowTable(sandbox, rows.splice(0), queries);
  const lanner = await measureLanner(bodies, total, queries);
  const busy = await sandbox.up();
  const load = await readUnderLoad(busy, bodies, requestOf, expected);

  const times = (value) => `${value.toFixed(value < 10 ? 2 : 0)}×`;
  const meanOf = (side, run) => geometricMean(side.times.slice(0, seven.length).map((time) => time[run]));
  const timeRow = (label, of) =>
    tableRow(
      label,
      ...['first', 'warm'].flatMap((run) => [
        of(lanner, run),
        of(table, run),
        times(of(table, run) / of(lanner, run)),
      ]),
    );
  const timeRows = queries.map(({ label }, number) => timeRow(label, (side, run) => side.times[number][run]));
  const spread = (values) => `${figure(percentile(values, 50))}, ${figure(percentile(values, 99))}`;
  const sent = bodies.reduce((sum, { length }) => sum + length, 0);
  publishFigures(OPTIONS.page, [
    `${figure(total)} records of ${OPTIONS.source}, ${figure(sent / total)} bytes each as protobuf.`,
    '',
    '| | Lanner | Row table | Ratio |',
    '|---|--:|--:|--:|',
    tableRow(
      'Ingest, records per second',
      total / lanner.seconds,
      total / table.seconds,
      times(table.seconds / lanner.seconds),
    ),
    tableRow(
      'Bytes per record, at rest',
      lanner.bytes / total,
      table.bytes / total,
      times(table.bytes / lanner.bytes),
    ),
    tableRow('Bytes per record, straight after ingest', lanner.freshBytes / total, '', ''),
    '',
    '| Milliseconds | Lanner, first | Row table, first | Ratio | Lanner, warm | Row table, warm | Ratio |',
    '|---|--:|--:|--:|--:|--:|--:|',
    ...timeRows.slice(0, seven.length),
    timeRow('**Geometric mean of the seven**', meanOf),
    ...timeRows.slice(seven.length),
    '',
    `Warm, the p95 by route takes ${(lanner.times.at(-1).warm / lanner.times[seven.length - 1].warm).toFixed(2)} times as long as the count by route.`,
    '',
    '| Memory | MB |',
    '|---|--:|',
    tableRow('Whole stack, idle after the start', lanner.idle),
    tableRow('Whole stack, idle after the ingest', lanner.rested),
    tableRow('Collector, peak in the ingest', lanner.peak),
    tableRow('Collector, peak in the ingest with readers', peakMemory(busy)),
    tableRow('NATS, peak in the ingest', lanner.natsPeak),
    '',
    `| With readers, at ${figure(total / load.seconds)} records per second | p50, p99 in ms |`,
    '|---|--:|',
    tableRow('Newest 100', spread(load.newest)),
    tableRow("The tail's delay", spread(load.tailed)),
  ]);
});
