import { beforeAll, expect, test } from 'vitest';
import {
  addressOf,
  dashboardUnderTest,
  faultsWhenSettled,
  messagesOn,
  searchBoxOn,
  totalOn,
  Visit,
} from '../support/browser.js';
import { sequence } from '../support/numbered.js';
import { logRecord, nanosOf } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';

const stage = dashboardUnderTest();

const STACK = 'Error: declined\n    at pay (shop.js:7:3)\n    at run (node:internal/main:1:1)';
const SHOP = ['order shipped', 'payment failed', 'order placed'];

const at = (clock, fields) => ({ timeUnixNano: nanosOf(`2018-12-13T${clock}Z`), ...fields });
const button = (page, name) => page.getByRole('button', { name });

async function openShop(range = {}) {
  const page = await stage.visit.open({ q: 'service:shop', ...range });
  await expect.poll(() => messagesOn(page)).toEqual(SHOP);
  return page;
}

beforeAll(async () => {
  const failure = { order: { id: 7 }, 'exception.stacktrace': STACK };
  const records = [
    logRecord('order placed', {}, at('14:00:00')),
    logRecord('payment failed', failure, at('14:51:00', { severityNumber: 17 })),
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
  expect(addressOf(page)).toEqual({ q: 'level:error' });

  // Without Enter, two pauses search twice and make one entry in the history.
  await searchBoxOn(page).fill('order');
  await expect.poll(() => messagesOn(page)).toEqual(['order shipped', 'order placed']);
  await page.keyboard.type(' placed');
  await expect.poll(() => messagesOn(page)).toEqual(['order placed']);

  await page.goBack();
  await expect.poll(() => messagesOn(page)).toEqual(['payment failed']);
  expect(await searchBoxOn(page).inputValue()).toBe('level:error');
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
  await searchBoxOn(page).fill('order (placed');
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
  expect(await faultsWhenSettled(page)).toEqual([]);
  await page.keyboard.type(')');
  await expect.poll(() => messagesOn(page)).toEqual(['order placed']);
  expect(await page.locator('.query-fault').count()).toBe(0);
});

test('a range that finds nothing offers all time, and one that has ended is not live', async () => {
  const page = await openShop();
  await button(page, 'Time range: All time').click();
  await button(page, 'Last 15 minutes').click();
  expect(addressOf(page)).toEqual({ q: 'service:shop', since: '15m' });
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
  expect(addressOf(page)).toMatchObject({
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
  expect(addressOf(page)).toMatchObject({
    since: '2018-12-13T14:40:00.000Z',
    until: '2018-12-13T15:00:00.000Z',
  });
});

test('the open record is in the address, and a link opens one that the list lacks', SLOW, async () => {
  const page = await openShop();
  const [placed, failed] = await stage.lanner.records('service:shop');
  const panel = page.getByRole('complementary', { name: 'Record' });
  for (const key of ['j', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await panel.getByText('payment failed').waitFor();
  expect(addressOf(page).record).toBe(failed.id);
  await page.keyboard.press('j');
  await panel.getByText('order placed').waitFor();
  await page.goBack();
  await panel.waitFor({ state: 'detached' });
  await page.getByRole('button', { name: 'Live', exact: true }).waitFor();

  await page.goto(`${stage.lanner.url}/?q=shipped&record=${placed.id}`);
  await panel.getByText('order placed').waitFor();
  expect(await messagesOn(page)).toEqual(['order shipped']);

  stage.visit.tolerate(/status of 40[04]/);
  await page.goto(`${stage.lanner.url}/?q=shipped&record=0000000000ffff0000`);
  await expect.poll(() => panel.getByRole('status').textContent()).toMatch(/^No stored record/);
  await page.keyboard.press('Escape');
  expect(addressOf(page)).toEqual({ q: 'shipped' });
});

test('names and values are completed from the records, by key and by pointer', SLOW, async () => {
  const page = await openShop();
  const box = searchBoxOn(page);
  const offered = () => page.locator('.suggestions [role=option]').allTextContents();
  await box.fill('host.n');
  await expect.poll(offered).toEqual(['host.name text']);
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Tab');
  await expect.poll(offered).toEqual(['web1 3']);
  await page.keyboard.press('ArrowUp');
  const activeId = await box.getAttribute('aria-activedescendant');
  expect(await page.locator(`[id="${activeId}"]`).textContent()).toBe('web1 3');
  expect(await faultsWhenSettled(page)).toEqual([]);
  await page.keyboard.press('Enter');

  await page.keyboard.type('-level:');
  await expect.poll(offered).toEqual(['info 2', 'error 1']);
  await page.keyboard.press('Escape');
  expect(await box.getAttribute('aria-expanded')).toBe('false');
  await page.keyboard.type('i');
  await page.getByRole('option', { name: 'info 2' }).click();
  await expect.poll(() => addressOf(page)).toEqual({ q: 'host.name:web1 -level:info' });
  await expect.poll(() => messagesOn(page)).toEqual(['payment failed']);
});

test('a value too rare for the first suggestions is found as it is typed', SLOW, async () => {
  const users = [...sequence(500).map((number) => `user${number % 250}`), 'Zoe Rare'];
  await stage.send(
    'users',
    users.map((user) => logRecord('signed in', { user })),
  );
  const page = await stage.visit.open();
  await searchBoxOn(page).fill('user:zo');
  await page.getByRole('listbox', { name: 'Values' }).getByText('Zoe Rare').click();
  await expect.poll(() => addressOf(page).q).toBe('user:"Zoe Rare"');
});

test(
  'a search that finds nothing offers quotes and parts of words, and matches are marked',
  SLOW,
  async () => {
    await stage.send('db', [logRecord('ConnectionRefused by localhost:5432')]);
    const page = await stage.visit.open({ q: 'localhost:5432' });
    const marks = () => page.locator('.row mark').allTextContents();
    await button(page, /No record has that field.* 1 record$/).waitFor();
    expect(await faultsWhenSettled(page)).toEqual([]);
    await button(page, 'No record has that field').click();
    await expect.poll(marks).toEqual(['localhost:5432']);

    await searchBoxOn(page).fill('refused');
    await button(page, '*refused* 1 record').click();
    await expect.poll(marks).toEqual(['Refused']);
    await button(page, 'Query syntax').click();
    await page.getByText('a phrase').waitFor();
    expect(await faultsWhenSettled(page)).toEqual([]);
  },
);

test(
  'times are shown and typed in the chosen zone, which links to other pages keep',
  SLOW,
  async ({ onTestFinished }) => {
    const visit = await Visit.begin(stage.browser, stage.lanner.url, { timezoneId: 'Asia/Kolkata' });
    onTestFinished(() => visit.end());
    const page = await visit.open({ q: 'shipped' });
    const time = () => page.locator('.row time').textContent();
    expect(await time()).toBe('2018-12-13 21:00:00.000');
    await button(page, 'Time range').click();
    await page.getByRole('button', { name: 'UTC', exact: true }).click();
    await expect.poll(time).toBe('2018-12-13 15:30:00.000');
    expect(await faultsWhenSettled(page)).toEqual([]);
    await page.getByLabel('From', { exact: true }).fill('2018-12-13 15:00');
    await button(page, 'Apply').click();
    const hrefOf = (name) => page.getByRole('link', { name }).getAttribute('href');
    await expect
      .poll(() => hrefOf('Charts'))
      .toBe('./charts?q=shipped&since=2018-12-13T15:00:00.000Z&tz=utc');
    expect(await hrefOf('Checkpoints')).toBe('./checkpoints?q=shipped&since=2018-12-13T15:00:00.000Z&tz=utc');
    expect(visit.faults).toEqual([]);
  },
);

test('a search is saved by name, opened, replaced, renamed and deleted', SLOW, async () => {
  const name = '<img src=x onerror=alert(1)>';
  const page = await openShop({ wrap: 'on' });
  const menu = page.getByRole('dialog', { name: 'Saved' });
  const listed = () => menu.locator('li .menu-item').allTextContents();
  const submit = async (typed, action) => {
    await menu.getByRole('textbox').fill(typed);
    await menu.getByRole('button', { name: action, exact: true }).click();
  };
  await button(page, 'Saved').click();
  await submit(name, 'Save');
  await menu.getByText(name).waitFor();
  expect(await faultsWhenSettled(page)).toEqual([]);

  await page.goto(`${stage.lanner.url}/?q=failed&view=patterns`);
  await button(page, 'Saved').click();
  await menu.getByText(name).click();
  await expect.poll(() => messagesOn(page)).toEqual(SHOP);
  expect(addressOf(page)).toEqual({ q: 'service:shop', wrap: 'on' });

  await page.goBack();
  await button(page, 'Saved').click();
  await submit(name, 'Replace');
  await menu.getByText('failed · All time').waitFor();
  await button(menu, `Rename ${name}`).click();
  await submit('__proto__', 'Rename');
  await expect.poll(listed).toEqual(['__proto__ failed · All time']);
  await button(menu, 'Delete __proto__').click();
  await expect.poll(listed).toEqual([]);
});

test(
  'the page works in a browser whose language is no valid tag, as under the POSIX locale',
  SLOW,
  async () => {
    await stage.send('posix', [logRecord('still here')]);
    await stage.visit.context.addInitScript(() => {
      Object.defineProperty(Navigator.prototype, 'language', { get: () => 'en-US@posix' });
    });
    const page = await stage.visit.open({ q: 'service:posix' });
    await expect.poll(() => messagesOn(page)).toEqual(['still here']);
  },
);
