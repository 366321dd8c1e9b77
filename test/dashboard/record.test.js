import { beforeAll, expect, test } from 'vitest';
import { accessibilityFaults } from '../support/accessibility.js';
import { addressOf, dashboardUnderTest, messagesOn } from '../support/browser.js';
import { sequence } from '../support/numbered.js';
import { logRecord, nanosOf } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';

const stage = dashboardUnderTest();

const TRACE_ID = '5b8efff798038103d269b633813fc60c';
const HTML = '<img src=x onerror=alert(1)>';

const at = (clock, fields) => ({ timeUnixNano: nanosOf(`2018-12-13T${clock}Z`), ...fields });
const panelOf = (page) => page.getByRole('complementary', { name: 'Record' });
const button = (page, name) => panelOf(page).getByRole('button', { name, exact: true });
const rowsOn = (page) => page.locator('.fields > div').allTextContents();
const relatedOn = (page) => page.locator('.related-message').allTextContents();
const clipboardOf = (page) => page.evaluate(() => navigator.clipboard.readText());

async function openRecord(q, address = {}) {
  const [record] = await stage.lanner.records(q);
  const page = await stage.visit.open({ record: record.id, ...address });
  await page.getByRole('tab', { name: 'Fields' }).waitFor();
  return { page, record };
}

/** A row shows its actions once it has the focus. */
async function act(page, name) {
  await button(page, name).focus();
  await button(page, name).click();
}

beforeAll(async () => {
  const traced = (clock, fields) => at(clock, { traceId: TRACE_ID, ...fields });
  const failure = {
    order: { id: 7, items: [{ sku: 'a b' }] },
    level: 'gold',
    region: 'inner',
    'exception.stacktrace':
      'Error: declined\n    at pay (/app/shop.js:7:3)\n    at run (node:internal/main:1:1)',
    'exception.cause': { stack: 'TimeoutError: no answer\n    at charge (/app/cards.js:2:1)' },
  };
  const records = [
    logRecord('order placed', { order: { id: 8 } }, traced('14:00:00')),
    logRecord('payment failed', failure, traced('14:00:02', { severityNumber: 17 })),
  ];
  await stage.send('shop', records, { region: 'outer' });
  await stage.send('cards', [logRecord('card checked', {}, traced('14:00:00.500'))]);
  const line = (number) => logRecord(`line ${number}`, {}, at(`15:00:00.${100 + number * 2}`));
  await stage.send('batch', sequence(60).map(line));
  await stage.send('cron', [logRecord('in between', {}, at('15:00:00.161'))]);
});

test('a record is a tree that folds, and its stack shows own frames and the cause', async () => {
  const { page } = await openRecord('"payment failed"');
  expect(await rowsOn(page)).toEqual(expect.arrayContaining(['order2 fields', 'order.id7', 'regionouter']));
  expect(await page.locator('.frame:not(.library)').allTextContents()).toEqual([
    'at pay (/app/shop.js:7:3)',
    'at charge (/app/cards.js:2:1)',
  ]);
  expect(await page.locator('.stack').last().textContent()).toMatch(/^Caused by .*TimeoutError: no answer/);
  expect(await accessibilityFaults(page)).toEqual([]);
  await button(page, 'order').click();
  await expect.poll(() => rowsOn(page)).not.toContain('order.id7');
});

test('each value narrows the search under the name that reaches it, and Back undoes that', async () => {
  const { page } = await openRecord('"payment failed"', { q: 'service:shop' });
  for (const [action, term, message] of [
    ['Include order.id', 'order.id:7', 'payment failed'],
    ['Exclude order.id', '-order.id:7', 'order placed'],
    ['Include order.items.sku', 'order.items.sku:"a b"', 'payment failed'],
  ]) {
    await act(page, action);
    await expect.poll(() => messagesOn(page)).toEqual([message]);
    expect(addressOf(page).q).toBe(`service:shop ${term}`);
    await page.goBack();
    await expect.poll(() => messagesOn(page)).toHaveLength(2);
  }
  await button(page, 'Include level').first().press('Enter');
  await button(page, 'Include region').last().press('Enter');
  expect(addressOf(page).q).toBe('service:shop attributes.level:gold resource.region:outer');
  await expect.poll(() => messagesOn(page)).toEqual(['payment failed']);
});

test('a value, the JSON and a link are copied, also without the clipboard API', SLOW, async () => {
  await stage.visit.context.grantPermissions(['clipboard-read', 'clipboard-write']);
  const { page, record } = await openRecord('"payment failed"', { q: 'service:batch' });
  await act(page, 'Copy order.id');
  await expect.poll(() => clipboardOf(page)).toBe('7');
  await button(page, 'Copy link').click();
  await expect.poll(() => clipboardOf(page)).toContain(`record=${record.id}`);
  const link = await clipboardOf(page);

  await page.evaluate(() => Object.defineProperty(navigator, 'clipboard', { configurable: true }));
  await button(page, 'Copy JSON').click();
  await page.evaluate(() => delete navigator.clipboard);
  await expect.poll(() => clipboardOf(page)).toBe(JSON.stringify(record, null, 2));

  await page.goto(link);
  expect(await page.locator('.record-body').textContent()).toBe('payment failed');
});

test('a link waits for a record that is not stored yet, and says so when there is none', SLOW, async () => {
  stage.visit.tolerate(/status of 404/);
  const unstored = (route) => route.fulfill({ status: 404, json: { error: { message: 'Not yet.' } } });
  await stage.visit.context.route('**/api/v1/context?*', unstored, { times: 2 });
  const { page } = await openRecord('"card checked"', { q: 'service:batch' });
  expect(await page.locator('.record-body').textContent()).toBe('card checked');

  const id = '00000000ffffff0000';
  const { error } = await (await stage.lanner.get('context', { id })).json();
  await panelOf(await stage.visit.open({ record: id }))
    .getByText(error.message)
    .waitFor();
});

test('surrounding lines are of the service or of all, with more on request', SLOW, async () => {
  const { page } = await openRecord('"line 30"', { q: '"line 30"' });
  const lines = (count, first) => sequence(count, first).map((number) => `line ${number}`);
  await page.getByRole('tab', { name: 'Fields' }).press('ArrowRight');
  await expect.poll(() => relatedOn(page)).toEqual(lines(41, 10));
  expect(await page.locator('.related-line[aria-current=true]').textContent()).toContain('line 30');
  expect(await accessibilityFaults(page)).toEqual([]);

  await button(page, 'Show earlier lines').click();
  await page.getByText('No earlier lines').waitFor();
  expect(await relatedOn(page)).toEqual(lines(51, 0));
  await button(page, 'All services').click();
  await page.reload();
  await expect.poll(() => relatedOn(page)).toContain('in between');

  await page.locator('.related-line', { hasText: 'in between' }).click();
  await expect.poll(() => page.locator('.record-body').textContent()).toBe('in between');
  await page.goBack();
  await expect.poll(() => relatedOn(page)).toContain('line 30');
  await button(page, 'Close').click();
  await expect.poll(() => addressOf(page)).toEqual({ q: '"line 30"' });
});

test('a trace is a timeline across services, whatever the search', async () => {
  const { page } = await openRecord('"payment failed"', { q: 'level:error' });
  await page.getByRole('tab', { name: 'Trace' }).click();
  await expect.poll(() => relatedOn(page)).toEqual(['order placed', 'card checked', 'payment failed']);
  expect(await page.locator('.timeline time').allTextContents()).toEqual(['+0 ms', '+500 ms', '+2 s']);
  expect(await page.locator('.lanes li').allTextContents()).toEqual(['shop2 s', 'cards0 ms']);
  const places = await page.locator('.moment').evaluateAll((marks) => marks.map(({ style }) => style.left));
  expect(places).toEqual(['0%', '100%', '25%']);
  expect(await accessibilityFaults(page)).toEqual([]);

  await stage.send('mail', [logRecord('apology sent', {}, at('14:00:04', { traceId: TRACE_ID }))]);
  await page.getByText('4 records from 3 services in 4 s').waitFor();
});

test('hostile text stays text in every view of a record, which fits a phone', async () => {
  const attributes = JSON.parse(
    `{"__proto__": {"polluted": 1}, "a\\u202eb": "\\u0000", "${HTML}": "${HTML}"}`,
  );
  attributes.stack = `${HTML}\n    at \u202e${'/x'.repeat(600)}`;
  attributes.many = sequence(5000);
  await stage.send(HTML, [
    logRecord(`${HTML}\u202e${'y'.repeat(100_000)}`, attributes, { traceId: 'ab'.repeat(16) }),
  ]);
  const { page } = await openRecord('many:0');
  await page.setViewportSize({ width: 360, height: 700 });
  expect(await rowsOn(page)).toEqual(
    expect.arrayContaining(['__proto__.polluted1', 'a‹U+202E›b␀', HTML + HTML, 'many5,000 items']),
  );
  expect(await accessibilityFaults(page)).toEqual([]);
  await button(page, 'many').click();
  await button(page, 'Show more fields').waitFor();
  expect((await rowsOn(page)).length).toBeLessThan(250);
  for (const name of ['Fields', 'Surrounding', 'Trace']) {
    await page.getByRole('tab', { name }).click();
    const contents = page.getByRole('tabpanel', { name });
    await expect.poll(() => contents.textContent()).toContain(`${HTML}‹U+202E›yyy`);
    expect(await contents.textContent()).not.toContain('\u202e');
    expect(await contents.evaluate(({ scrollWidth }) => scrollWidth)).toBeLessThanOrEqual(360);
    expect(await page.locator('main img').count()).toBe(0);
  }
  expect(await page.evaluate(() => 'polluted' in {})).toBe(false);
});

test('a body of JSON text is a row with its message, a tree, and fields in the sidebar', async () => {
  const body = JSON.stringify({
    level: 'warn',
    msg: `quota\n${HTML}`,
    tenant: { plan: 'free' },
    zone: 'inner',
  });
  await stage.send('pods', [logRecord(body, { zone: 'outer' }, at('13:00:00'))]);
  const { page } = await openRecord('service:pods', { q: 'service:pods quota' });
  await expect.poll(() => messagesOn(page)).toEqual([`quota ↵ ${HTML}`]);
  expect(await page.locator('.row .level, .row mark').allTextContents()).toEqual(['warn', 'quota']);
  expect(await rowsOn(page)).toEqual(expect.arrayContaining(['tenant1 field', 'tenant.planfree']));
  expect(await page.locator('.record-body').last().textContent()).toBe(body);
  await act(page, 'Include tenant.plan');
  await panelOf(page).getByRole('button', { name: 'Include zone' }).first().press('Enter');
  await expect.poll(() => addressOf(page).q).toBe('service:pods quota tenant.plan:free body.zone:inner');
  await page.keyboard.press('Escape');
  await expect
    .poll(() => page.locator('.field > .value bdi').allTextContents())
    .toEqual(expect.arrayContaining(['body.level', 'body.zone', 'tenant.plan', 'zone']));
});
