import { beforeAll, expect, test } from 'vitest';
import { dashboardUnderTest, messagesOn, totalOn } from './support/browser.js';
import { logRecord, nanosOf } from './support/otlp.js';

const stage = dashboardUnderTest();

const TRACE_ID = '5b8efff798038103d269b633813fc60c';
const STACK = 'Error: declined\n    at pay (shop.js:7:3)\n    at run (node:internal/main:1:1)';
const SHOP = ['order shipped', 'payment failed', 'order placed'];

const at = (clock, fields) => ({ timeUnixNano: nanosOf(`2018-12-13T${clock}Z`), ...fields });
const searchOf = (page) => Object.fromEntries(new URL(page.url()).searchParams);
const boxOf = (page) => page.getByRole('textbox', { name: 'Search logs' });
const button = (page, name) => page.getByRole('button', { name });

async function openShop(range = {}) {
  const page = await stage.visit.open({ q: 'service:shop', ...range });
  await expect.poll(() => messagesOn(page)).toEqual(SHOP);
  return page;
}

beforeAll(async () => {
  const failure = { order: { id: 7 }, 'exception.stacktrace': STACK };
  const records = [
    logRecord('order placed', {}, at('14:00:00', { traceId: TRACE_ID })),
    logRecord('payment failed', failure, at('14:51:00', { traceId: TRACE_ID, severityNumber: 17 })),
    logRecord('order shipped', {}, at('15:30:00')),
  ];
  await stage.send('shop', records, { 'host.name': 'web1' });
});

test('a search is in the address, and Back and Forward step through searches', async () => {
  const page = await openShop();
  await page.keyboard.press('/');
  await page.keyboard.insertText('level:error');
  await page.keyboard.press('Enter');
  await expect.poll(() => messagesOn(page)).toEqual(['payment failed']);
  await expect.poll(() => totalOn(page)).toBe('1 record');
  expect(searchOf(page)).toEqual({ q: 'level:error' });

  // Without Enter, two pauses search twice and make one entry in the history.
  await boxOf(page).fill('order');
  await expect.poll(() => messagesOn(page)).toEqual(['order shipped', 'order placed']);
  await page.keyboard.type(' placed');
  await expect.poll(() => messagesOn(page)).toEqual(['order placed']);

  await page.goBack();
  await expect.poll(() => messagesOn(page)).toEqual(['payment failed']);
  expect(await boxOf(page).inputValue()).toBe('level:error');
  await page.goBack();
  await expect.poll(() => messagesOn(page)).toEqual(SHOP);
  await page.goForward();
  await expect.poll(() => messagesOn(page)).toEqual(['payment failed']);
  await expect.poll(() => page.title()).toBe('level:error · Lanner');
});

test('a query error is marked at its position, not while typing, and the last results stay', async () => {
  stage.visit.tolerate(/status of 400/);
  await stage.visit.context.clock.install({ time: 0 });
  const page = await openShop();
  await page.clock.pauseAt(3_600_000);
  await boxOf(page).fill('order (placed');
  const refused = page.waitForResponse((response) => response.status() === 400);
  await page.clock.runFor(500);
  await refused;
  await page.locator('main[aria-busy=false]').waitFor();
  expect(await page.locator('.query-fault').count()).toBe(0);

  await page.keyboard.press('Enter');
  await page.getByText('This parenthesis is never closed').waitFor();
  expect(await page.locator('.query-fault code').innerHTML()).toBe('order <mark>(</mark>placed');
  expect(await messagesOn(page)).toEqual(SHOP);

  await page.clock.resume();
  await page.keyboard.type(')');
  await expect.poll(() => messagesOn(page)).toEqual(['order placed']);
  expect(await page.locator('.query-fault').count()).toBe(0);
});

test('a range that finds nothing offers all time, and one that has ended is not live', async () => {
  const page = await openShop();
  await button(page, 'Time range: All time').click();
  await button(page, 'Last 15 minutes').click();
  expect(searchOf(page)).toEqual({ q: 'service:shop', since: '15m' });
  await button(page, 'Search all time').click();
  await expect.poll(() => messagesOn(page)).toEqual(SHOP);

  await button(page, 'Time range').click();
  await page.getByLabel('From', { exact: true }).fill('2018-12-13 14:30');
  await page.getByLabel('To', { exact: true }).fill('2018-12-13 14:00');
  await button(page, 'Apply').click();
  await page.getByText('The range must end after it begins.').waitFor();
  await page.getByLabel('To', { exact: true }).fill('2018-12-13 15:00');
  await button(page, 'Apply').click();
  await expect.poll(() => messagesOn(page)).toEqual(['payment failed']);
  expect(searchOf(page)).toMatchObject({
    since: '2018-12-13T14:30:00.000Z',
    until: '2018-12-13T15:00:00.000Z',
  });
  await expect.poll(async () => (await stage.lanner.api('status')).active.tails).toBe(0);
  await button(page, 'Go live').click();
  await expect.poll(() => messagesOn(page)).toEqual(['order shipped', 'payment failed']);
});

test('the histogram reads out the bar under the pointer, and a drag zooms', async () => {
  const page = await openShop({ since: '2018-12-13T14:00:00Z', until: '2018-12-13T15:40:00Z' });
  await expect.poll(() => totalOn(page)).toBe('3 records');
  const { x, y, width } = await page.locator('.u-over').boundingBox();
  const pointAt = (minute) => page.mouse.move(x + (width * (minute + 0.5)) / 100, y + 20, { steps: 3 });
  await pointAt(51);
  await expect
    .poll(() => page.locator('.hovered-bar > b').textContent())
    .toBe('1 in 2018-12-13 14:51 – 14:52');
  expect(await page.locator('.hovered-bar li').allTextContents()).toEqual(['error 1']);
  expect(await totalOn(page)).toBe('3 records');

  await pointAt(40);
  await page.mouse.down();
  await pointAt(59);
  await page.mouse.up();
  await expect.poll(() => messagesOn(page)).toEqual(['payment failed']);
  expect(searchOf(page)).toMatchObject({
    since: '2018-12-13T14:40:00.000Z',
    until: '2018-12-13T15:00:00.000Z',
  });
});

test('the keyboard opens a record whole, and its trace id finds the trace', async () => {
  const page = await openShop();
  for (const key of ['j', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  const panel = page.getByRole('complementary', { name: 'Record' });
  expect(await panel.locator('.record-body').textContent()).toBe('payment failed');
  expect(await panel.locator('.fields > div').allTextContents()).toEqual(
    expect.arrayContaining(['order.id7', 'host.nameweb1', 'time2018-12-13T14:51:00.000000000Z']),
  );
  expect(await panel.locator('.frame:not(.library)').allTextContents()).toEqual(['at pay (shop.js:7:3)']);
  await button(panel, TRACE_ID).click();
  await expect.poll(() => messagesOn(page)).toEqual(['payment failed', 'order placed']);
  expect(await boxOf(page).inputValue()).toBe(`trace_id:${TRACE_ID}`);
});

test('whatever was logged stays text, and fits a phone', async () => {
  const html = '<img src=x onerror=alert(1)><script>alert(2)</script>';
  const attributes = JSON.parse(`{"__proto__": {"polluted": true}, "constructor": 1, "${html}": "${html}"}`);
  const bodies = ['x'.repeat(1_000_000), { list: [1, null] }, '\x1b[31mred\x1b[0m\0 a\u202eb', html];
  const records = bodies.map((body) => logRecord(body, attributes));
  await stage.send(html, records, { kind: 'awkward' });
  const page = await stage.visit.open({ q: 'kind:awkward' });
  await expect
    .poll(() => messagesOn(page))
    .toEqual([html, 'red␀ a‹U+202E›b', '{"list":[1,null]}', `${'x'.repeat(400)}…`]);

  await page.getByRole('option').first().click();
  expect(await page.locator('.record h2').textContent()).toBe(html);
  expect(await page.locator('.fields > div').allTextContents()).toEqual(
    expect.arrayContaining(['__proto__.pollutedtrue', 'constructor1', html + html]),
  );
  expect(await page.locator('main img, main script').count()).toBe(0);
  expect(await page.evaluate(() => 'polluted' in {})).toBe(false);

  await page.getByRole('option').last().click();
  await button(page, '990,000 characters left').click();
  await button(page, '960,000 characters left').waitFor();
  await page.setViewportSize({ width: 360, height: 700 });
  await expect.poll(() => page.evaluate(() => document.body.scrollWidth)).toBe(360);
  expect(await page.locator('.record-contents').evaluate((contents) => contents.scrollWidth)).toBe(360);
});

test('the page works in a browser whose language is no valid tag, as under the POSIX locale', async () => {
  await stage.send('posix', [logRecord('still here')]);
  await stage.visit.context.addInitScript(() => {
    Object.defineProperty(Navigator.prototype, 'language', { get: () => 'en-US@posix' });
  });
  const page = await stage.visit.open({ q: 'service:posix' });
  await expect.poll(() => messagesOn(page)).toEqual(['still here']);
});
