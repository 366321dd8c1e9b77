// `npm run bench:dashboard`: the dashboard in a real browser against a real Lanner. It rewrites the figures in
// docs/internals/dashboard-speed.md. Vitest runs it for the sake of the tests' fixtures; it asserts counts, never times.
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { dashboardUnderTest } from '../../test/support/browser.js';
import { sequence } from '../../test/support/numbered.js';
import { logRecord, logsRequest, toProtobuf } from '../../test/support/otlp.js';
import { percentile, publishFigures } from '../figures.js';
import { scroll, watchArrivals, watchKeys } from './in-page.js';

const LIST_RECORDS = 100_000;
const FLOOD_SECONDS = Number(process.env.FLOOD_SECONDS ?? 300);
const FLOOD_PER_SECOND = 5000;
const REQUEST_RECORDS = 500;

const stage = dashboardUnderTest();
const rows = [];
const notes = [];
const addRow = (label, values) =>
  rows.push(
    `| ${label} | ${[50, 95, 99].map((percent) => Math.round(percentile(values, percent))).join(' | ')} |`,
  );

function requestOf(service, first) {
  const line = (n) =>
    logRecord(
      `GET /api/orders/${(n * 7919) % 100_003} answered for session ${((n * 2654435761) >>> 0).toString(16)}`,
      {
        method: 'GET',
        route: '/api/orders/:id',
        status: n % 50 ? 200 : 500,
        user_id: (n * 31) % 9973,
        duration_ms: (n % 4001) / 10,
      },
      { severityNumber: n % 50 ? 9 : 17 },
    );
  return toProtobuf(logsRequest(service, sequence(REQUEST_RECORDS, first).map(line)));
}

async function openList(q) {
  const page = await stage.visit.open({ q });
  await page.locator('.row').first().waitFor();
  return page;
}

test('from export to screen', async () => {
  await stage.send('delay', [logRecord('first')]);
  const page = await openList('service:delay');
  await page.evaluate(watchArrivals);
  const acknowledged = [];
  for (const sent of sequence(200, 1)) {
    await setTimeout(50 + Math.random() * 100);
    const startMs = Date.now();
    await stage.lanner.send(logsRequest('delay', [logRecord(String(startMs))]));
    acknowledged.push(Date.now() - startMs);
    await page.waitForFunction((count) => window.delays.length >= count, sent);
  }
  const delays = await page.evaluate(() => window.delays);
  expect(delays).toHaveLength(200);
  addRow('From export to the acknowledgement', acknowledged);
  addRow('From export to the screen', delays);
});

test('scrolling', async () => {
  for (let first = 0; first < LIST_RECORDS; first += REQUEST_RECORDS)
    await stage.lanner.send(requestOf('long', first));
  await stage.lanner.stored();
  const page = await openList('service:long');
  const still = await page.evaluate(scroll, { pixels: 0, frames: 120 });
  const { intervals, mostRows, waits, reached } = await page.evaluate(scroll, {
    pixels: 600,
    lastIndex: LIST_RECORDS - 1,
  });
  expect(reached).toBe(LIST_RECORDS - 1);
  addRow('Between frames, standing still', still.intervals);
  addRow('Between frames, scrolling through 100,000 records', intervals);
  notes.push(
    `While scrolling, the page held at most ${mostRows} rows, and ${waits} of ${intervals.length} frames waited for records.`,
  );
});

test('a flood', async () => {
  const requests = sequence(40).map((number) => requestOf('flood', number * REQUEST_RECORDS));
  await stage.lanner.send(requests[0]);
  await stage.lanner.stored();
  const page = await openList('service:flood');
  const devtools = await stage.visit.context.newCDPSession(page);
  await page.evaluate(watchKeys);
  await page.locator('header input').first().focus();
  await page.keyboard.press('End');
  const typeWhile = async (goesOn) => {
    for (let presses = 0; goesOn(presses); presses++) {
      await page.keyboard.press(presses % 2 ? 'Backspace' : 'Space');
      await setTimeout(200);
    }
    return page.evaluate(() => window.delays.splice(0));
  };
  addRow('From a key press to the screen, with no traffic', await typeWhile((presses) => presses < 50));

  const heapMb = [];
  const total = (FLOOD_SECONDS * FLOOD_PER_SECOND) / REQUEST_RECORDS;
  const startMs = performance.now();
  let sent = 0;
  const flood = async () => {
    for (; sent < total; sent++) {
      await setTimeout(
        Math.max(0, startMs + (sent * REQUEST_RECORDS * 1000) / FLOOD_PER_SECOND - performance.now()),
      );
      await stage.lanner.send(requests[sent % requests.length]);
      if ((sent + 1) % (total / 10) !== 0) continue;
      await devtools.send('HeapProfiler.collectGarbage');
      heapMb.push(((await devtools.send('Runtime.getHeapUsage')).usedSize / 1e6).toFixed(1));
    }
  };
  const [keys] = await Promise.all([typeWhile(() => sent < total), flood()]);
  const seconds = (performance.now() - startMs) / 1000;
  await stage.lanner.send(logsRequest('flood', [logRecord('the last one')]));
  await page.getByText('the last one').first().waitFor();
  await stage.lanner.stored();
  expect(await stage.lanner.count('service:flood')).toBe((total + 1) * REQUEST_RECORDS + 1);
  addRow('From a key press to the screen, during a flood', keys);
  const perSecond = Math.round((total * REQUEST_RECORDS) / seconds).toLocaleString('en');
  notes.push(
    `The flood ran at ${perSecond} records per second for ${Math.round(seconds)} s. After each tenth of it the page's heap was, in MB:\n${heapMb.join(', ')}.`,
  );
  publishFigures('internals/dashboard-speed.md', [
    '| Milliseconds | p50 | p95 | p99 |',
    '|---|--:|--:|--:|',
    ...rows,
    '',
    ...notes,
  ]);
});
