// The part of `npm run bench` about spans. It rewrites its section of docs/internals/benchmarks.md.
import { afterEach, expect, test } from 'vitest';
import { Sandbox } from '../../test/support/lanner.js';
import { sequence } from '../../test/support/numbered.js';
import { figure, percentile, publishFigures, tableRow } from '../figures.js';
import { peakMemory, settledBytes } from './footprint.js';
import { OPTIONS } from './options.js';
import { ingest } from './senders.js';
import { SpanCorpus } from './span-corpus.js';
import { startVictoriaTraces } from './victoria-traces.js';

const COMPARED_COPIES = 1000;
const ROUNDS = 5;
const LOOK_UPS = 41;

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

async function startLanner() {
  const lanner = await sandbox.up({ args: ['--traces-max-size', 'off'] });
  return Object.assign(lanner, {
    spansOf: async (traceId) => (await lanner.api(`traces/${traceId}`)).spans.length,
    settledBytes: () => settledBytes(lanner, 'traces'),
  });
}

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Each is another trace, from all over the store. */
async function lookUpTimes(store, corpus, copies) {
  const times = [];
  for (const number of sequence(LOOK_UPS)) {
    const { traceId, spans } = corpus.traceIn(copies.at((number * 7919) % copies.length), number * 31);
    times.push(await timed(async () => expect(await store.spansOf(traceId)).toBe(spans)));
  }
  return times;
}

async function compare(corpus) {
  const total = COMPARED_COPIES * corpus.spansPerCopy;
  const bodies = sequence(COMPARED_COPIES).map(corpus.copies(total).at);
  const starters = [
    startLanner,
    ...(OPTIONS.victoriaTraces ? [() => startVictoriaTraces(sandbox, OPTIONS.victoriaTraces)] : []),
  ];
  const sides = starters.map(() => ({ rates: [] }));
  // In turn, so that a slow minute of the machine falls on both.
  for (const round of sequence(ROUNDS, 1)) {
    for (const [number, start] of starters.entries()) {
      const [store, side] = [await start(), sides[number]];
      side.rates.push(total / (await ingest(store, bodies, total, { signal: 'traces' })));
      if (round === ROUNDS) {
        side.bytes = (await store.settledBytes()) / total;
        side.lookUpMs = percentile(await lookUpTimes(store, corpus, bodies), 50);
      }
      await sandbox.close();
    }
  }
  const row = (label, of, isMoreBetter) => {
    const [ours, theirs] = sides.map(of);
    return tableRow(
      label,
      ours,
      theirs ?? '',
      theirs ? `${(isMoreBetter ? ours / theirs : theirs / ours).toFixed(2)}×` : '',
    );
  };
  return [
    `| ${figure(total)} spans | Lanner | VictoriaTraces | Ratio |`,
    '|---|--:|--:|--:|',
    row('Ingest, spans per second', ({ rates }) => percentile(rates, 50), true),
    row('Bytes per span, at rest', ({ bytes }) => bytes),
    row('A trace by its id, ms', ({ lookUpMs }) => lookUpMs),
  ];
}

async function atScale(corpus) {
  const copies = corpus.copies(OPTIONS.spans);
  const total = copies.length * corpus.spansPerCopy;
  const lanner = await startLanner();
  const seconds = await ingest(lanner, copies, total, { signal: 'traces' });
  const peak = peakMemory(lanner);
  const bytes = await lanner.settledBytes();
  const lookUps = await lookUpTimes(lanner, corpus, copies);
  const median = async (route, parameters) => {
    const times = [];
    for (const _ of sequence(3)) times.push(await timed(() => lanner.api(route, parameters)));
    return percentile(times, 50);
  };
  return [
    `| ${figure(total)} spans | Lanner |`,
    '|---|--:|',
    tableRow('Ingest, spans per second, while the sender makes them', total / seconds),
    tableRow('Collector, peak in the ingest, MB', peak),
    tableRow('Bytes per span, at rest', bytes / total),
    tableRow(
      'A trace by its id, p50 and p95 in ms',
      [50, 95].map((percent) => figure(percentile(lookUps, percent))).join(', '),
    ),
    tableRow('The newest 100 traces, ms', await median('traces')),
    tableRow('The longest 100 traces, ms', await median('traces', { sort: 'duration' })),
    tableRow('The plot of durations, ms', await median('durations')),
    tableRow('Services and their map, ms', await median('services')),
  ];
}

test('spans', async () => {
  const corpus = new SpanCorpus(OPTIONS.recording);
  const source = `Copies of ${corpus.spansPerCopy} ${OPTIONS.recording ? 'recorded' : 'made-up'} spans, ${figure(corpus.bytesPerSpan)} bytes each as protobuf.`;
  publishFigures(
    OPTIONS.page,
    [source, '', ...(await compare(corpus)), '', ...(await atScale(corpus))],
    'Spans',
  );
});
