// `npm run bench -- --cliffs`: ten times the records, and traffic of other shapes. It rewrites that part of docs/internals/benchmarks.md.
import { setTimeout } from 'node:timers/promises';
import { afterEach, expect, test } from 'vitest';
import { launchBrowser } from '../../test/support/browser.js';
import { Sandbox } from '../../test/support/lanner.js';
import { sequence } from '../../test/support/numbered.js';
import { figure, percentile, publishFigures, tableRow } from '../figures.js';
import { Corpus } from './corpus.js';
import { asJson, asProtobuf } from './encode.js';
import { peakMemory, settledBytes } from './footprint.js';
import { OPTIONS } from './options.js';
import { geometricMean, queriesFor, timeQueries } from './queries.js';
import { ingest, overGrpc } from './senders.js';

const { records, systems } = OPTIONS;
const TRICKLE = { seconds: 180, requestsPerSecond: 50, requestRecords: 8 };

/** Those that store the same blocks as the first do not wait for their size at rest. */
const SHAPES = {
  'Protobuf in requests of 512': { rests: true },
  'The same as JSON': { encode: asJson, type: 'json' },
  'The same over gRPC': { over: overGrpc },
  'One record per request, 200 senders': {
    total: records / 10,
    requestRecords: 1,
    senders: 200,
    rests: true,
  },
  'The same with an `Idempotency-Key`': {
    total: records / 40,
    requestRecords: 1,
    senders: 200,
    isKeyed: true,
  },
  'Requests of 64': { requestRecords: 64 },
  '1,000 services': { services: 1000, rests: true },
  '1,000 services, requests of 64': { services: 1000, requestRecords: 64, rests: true },
  '10,000 attribute keys, two per record': { keys: 10_000, rests: true },
  [`A trickle: ${TRICKLE.requestsPerSecond} requests of ${TRICKLE.requestRecords} a second`]: {
    total: TRICKLE.seconds * TRICKLE.requestsPerSecond * TRICKLE.requestRecords,
    requestRecords: TRICKLE.requestRecords,
    senders: 1,
    before: () => setTimeout(1000 / TRICKLE.requestsPerSecond - 2),
    rests: true,
  },
};

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

const shapeRows = [];

test.each(Object.entries(SHAPES))('%s', async (label, shape) => {
  const { total = records / 2, encode = asProtobuf } = shape;
  const corpus = new Corpus(systems, shape);
  const bodies = Array.from(corpus.requests(total), encode);
  const lanner = await sandbox.up();
  const seconds = await ingest(lanner, bodies, total, shape);
  const peak = peakMemory(lanner);
  const bytes = shape.rests ? (await settledBytes(lanner)) / total : '';
  const times = await timeQueries(queriesFor(corpus.expected).seven, 'lanner', lanner, 3);
  const mean = shape.rests ? geometricMean(times.map(({ warm }) => warm)) : '';
  shapeRows.push(tableRow(label, total, total / seconds, peak, bytes, mean));
  console.log(shapeRows.at(-1), times.map(({ warm }) => figure(warm)).join(' '));
});

/** The median time from opening the dashboard in a new tab to its first record, and to its histogram. */
async function firstPaint(lanner) {
  const browser = await launchBrowser();
  const times = [[], []];
  for (const _ of sequence(5)) {
    const page = await browser.newPage();
    await page.goto(lanner.url, { waitUntil: 'commit' });
    for (const [number, selector] of ['.row', '.histogram .read-out strong'].entries()) {
      const shown = await page.waitForFunction(
        (it) => document.querySelector(it) && performance.now(),
        selector,
      );
      times[number].push(await shown.jsonValue());
    }
    await page.close();
  }
  await browser.close();
  return times.map((each) => percentile(each, 50));
}

test('ten times the records', async () => {
  const corpus = new Corpus(systems);
  const data = sandbox.folder();
  let lanner = await sandbox.up({ data });
  const columns = [];
  let seconds = 0;
  for (const round of sequence(10, 1)) {
    const total = round * records;
    seconds += await ingest(lanner, Array.from(corpus.requests(records), asProtobuf), total);
    if (round !== 1 && round !== 10) continue;
    const peak = peakMemory(lanner);
    const bytes = await settledBytes(lanner);
    const { seven } = queriesFor(corpus.expected);
    const times = await timeQueries(seven, 'lanner', lanner, 5);
    const [row, histogram] = await firstPaint(lanner);
    columns.push({
      Records: total,
      'Ingest, records per second': total / seconds,
      'Collector, peak in the ingest, MB': peak,
      'Its peak with the queries, MB': peakMemory(lanner),
      'Bytes per record, at rest': bytes / total,
      ...Object.fromEntries(seven.map(({ label }, number) => [`${label}, ms`, times[number].warm])),
      "The dashboard's first record, ms": row,
      'Its histogram, ms': histogram,
    });
    // Or the queries' memory would count toward the next ingest's peak.
    await lanner.stop();
    lanner = await sandbox.up({ data });
  }
  expect(columns).toHaveLength(2);
  const [heading, ...rows] = Object.keys(columns[0]).map((key) =>
    tableRow(key, columns[0][key], columns[1][key]),
  );
  publishFigures(
    OPTIONS.page,
    [
      heading,
      '|---|--:|--:|',
      ...rows,
      '',
      '| Traffic | Records | Per second | Collector, peak in MB | Bytes per record | The seven queries, ms |',
      '|---|--:|--:|--:|--:|--:|',
      ...shapeRows,
    ],
    'More records, and other traffic',
  );
});
