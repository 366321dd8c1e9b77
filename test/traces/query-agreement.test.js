import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { expectAgreement, rangeIn } from '../support/agreement.js';
import { seeded } from '../support/arbitrary-otlp.js';
import { Sandbox } from '../support/lanner.js';
import { toProtobuf } from '../support/otlp.js';
import { FIRST_MS, modelSpansQuery, modelSpansRequest, spanGroupField } from '../support/query-model.js';
import { span } from '../support/spans.js';
import { expectStatsAgreement } from '../support/stats-model.js';
import { Store, WITHOUT_STORE } from '../support/store.js';

const sandbox = new Sandbox();
const stage = { signal: 'traces', modelQuery: modelSpansQuery, groupField: spanGroupField };
let store;

beforeAll(async () => {
  const lanner = await sandbox.up({ args: WITHOUT_STORE });
  store = (await Store.open(lanner, 'traces')).startWriter();
  const { tail: start } = await lanner.api('spans');
  for (const [number, request] of fc.sample(modelSpansRequest, { ...seeded(1), numRuns: 20 }).entries()) {
    await lanner.send(toProtobuf(request, 'traces'), {}, 'traces');
    if (number % 3 === 0) await lanner.stored();
  }
  await lanner.sendSpans({ end: [span(1, 1, { name: 'end', from: FIRST_MS })] });
  Object.assign(stage, { lanner, start, all: await lanner.records('', { signal: 'traces' }) });
});

afterAll(async () => {
  await store?.close();
  await sandbox.close();
});

test('history, the tail, counts and histograms of spans agree with a naive filter, also once merged', async () => {
  expect(stage.all.length).toBeGreaterThan(250);
  await expectAgreement(stage, 20);
  expect(await store.compact()).toBe(3);
  await store.trim();
  await expectAgreement(stage, 10);
});

test('so do stats', () => expectStatsAgreement(stage, 15));

test('so do the traces that are listed, and the plot of durations', async () => {
  const { lanner, all } = stage;
  const property = fc.asyncProperty(modelSpansQuery, rangeIn(all), async ({ q, test: passes }, range) => {
    const { since = '', until = '9' } = range;
    const matches = all.filter((each) => each.time >= since && each.time < until && passes(each));
    const { traces } = await lanner.api('traces', { q, ...range });
    expect(new Set(traces.map(({ traceId }) => traceId))).toEqual(
      new Set(matches.map(({ traceId }) => traceId).filter(Boolean)),
    );
    for (const { traceId, spans, errors } of traces) {
      const own = all.filter((each) => each.traceId === traceId);
      expect([spans, errors]).toEqual([own.length, own.filter(({ status }) => status === 'error').length]);
    }
    const { total, cells, times, stepMs } = await lanner.api('durations', { q, ...range });
    expect(total).toBe(matches.length);
    for (const { bucket, minMs, maxMs, count, errors } of cells) {
      const inCell = matches.filter(
        ({ time, durationMs }) =>
          Math.floor((Date.parse(time) - Date.parse(times[0])) / stepMs) === bucket &&
          durationMs >= minMs &&
          durationMs < maxMs,
      );
      expect([count, errors]).toEqual([
        inCell.length,
        inCell.filter(({ status }) => status === 'error').length,
      ]);
    }
  });
  await fc.assert(property, seeded(15));
});
