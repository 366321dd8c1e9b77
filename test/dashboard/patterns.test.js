import { beforeAll, expect, test } from 'vitest';
import { dashboardUnderTest, faultsWhenSettled, messagesOn, setVisibility } from '../support/browser.js';
import { sequence } from '../support/numbered.js';
import { logRecord } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';

const stage = dashboardUnderTest();

const open = (q) => stage.visit.open({ view: 'patterns', q });
const summaryOn = (page) => page.locator('.patterns-summary').textContent();
const rowsOn = (page) =>
  page
    .locator('.patterns tbody tr')
    .evaluateAll((rows) => rows.map(({ cells }) => [0, 1, 3, 4].map((column) => cells[column].textContent)));

const LOGINS = ['6', '75.0%', 'info', 'user * logged in'];
const DISKS = ['2', '25.0%', 'error', 'disk * is full'];

beforeAll(() =>
  stage.send('app', [
    ...sequence(6).map((number) => logRecord(`user ${number} logged in`)),
    ...sequence(2).map((number) => logRecord(`disk ${number} is full`, {}, { severityNumber: 17 })),
  ]),
);

test('the result is grouped by template, and a click shows the records of one', async () => {
  const page = await open('service:app');
  await expect.poll(() => rowsOn(page)).toEqual([LOGINS, DISKS]);
  expect(await summaryOn(page)).toBe('2 patterns in 8 records.');
  expect(await page.locator('.sparkline title').first().textContent()).toMatch(/^Peak of 6 at /);
  expect(await faultsWhenSettled(page)).toEqual([]);

  await page.getByRole('button', { name: 'disk * is full' }).click();
  await expect.poll(() => messagesOn(page)).toEqual(['disk 1 is full', 'disk 0 is full']);
  expect(new URL(page.url()).searchParams.get('q')).toMatch(/^service:app /);
  await page.goBack();
  await expect.poll(() => rowsOn(page)).toEqual([LOGINS, DISKS]);

  await page.getByRole('button', { name: 'Exclude this pattern' }).first().press('Enter');
  await expect.poll(() => rowsOn(page)).toEqual([DISKS.with(1, '100%')]);
});

test('patterns follow new records, and say when their figures come from a sample', SLOW, async () => {
  await stage.send('flood', [logRecord('job 0 ran')]);
  const page = await open('service:flood');
  await expect.poll(() => rowsOn(page)).toEqual([['1', '100%', 'info', 'job * ran']]);
  await stage.send(
    'flood',
    sequence(29_999).map((number) => logRecord(`job ${number} ran`)),
  );
  await expect
    .poll(() => summaryOn(page))
    .toMatch(/in 30,000 records\. Figures are estimates from a sample of/);
  expect((await rowsOn(page))[0][0]).toBe('~30,000');
});

test('a hidden tab asks for no patterns, and catches up when it is shown', SLOW, async () => {
  await stage.send('later', [logRecord('fell asleep')]);
  await stage.visit.context.clock.install();
  const page = await open('service:later');
  await expect.poll(() => summaryOn(page)).toBe('1 pattern in 1 record.');
  await setVisibility(page, 'hidden');
  await page.evaluate(() => {
    const original = fetch;
    globalThis.asked = [];
    globalThis.fetch = (url, options) => globalThis.asked.push(url) && original(url, options);
  });
  await stage.send('later', [logRecord('woke up')]);
  await page.clock.fastForward('10:00');
  expect((await page.evaluate(() => globalThis.asked)).join()).not.toContain('patterns');
  await setVisibility(page, 'visible');
  await expect.poll(() => summaryOn(page)).toBe('2 patterns in 2 records.');
});

test('hostile templates stay text, find their records, and fit a phone', async () => {
  const html = '<img src=x onerror=alert()> "quoted" \\ (a OR\u202e';
  await stage.send(
    'odd',
    [html, 'z'.repeat(100_000), { not: 'text' }].map((body) => logRecord(body)),
  );
  const page = await open('service:odd');
  await page.setViewportSize({ width: 360, height: 700 });
  const shown = html.replace('\u202e', '‹U+202E›');
  await expect
    .poll(async () => (await rowsOn(page)).map((row) => row[3]))
    .toEqual(expect.arrayContaining([shown, 'Bodies that are not text']));
  expect(await page.locator('.patterns').evaluate(({ scrollWidth }) => scrollWidth)).toBeLessThanOrEqual(360);
  expect(await faultsWhenSettled(page)).toEqual([]);
  await page.getByRole('button', { name: 'onerror' }).click();
  await expect.poll(() => messagesOn(page)).toEqual([shown]);
});
