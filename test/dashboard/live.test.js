import { expect, test } from 'vitest';
import {
  button,
  dashboardUnderTest,
  faultsWhenSettled,
  messagesOn,
  setVisibility,
  totalOn,
  Visit,
} from '../support/browser.js';
import { numbered, sequence } from '../support/numbered.js';
import { logRecord, logsRequest, nanosOf } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';

const stage = dashboardUnderTest();

const sendNumbers = (service, count, first = 0) =>
  stage.lanner.send(numbered(service, sequence(count, first)));
const topOf = async (page) => (await messagesOn(page))[0];
const scrollTo = (page, top) => page.locator('.scroller').evaluate((list, y) => list.scrollTo(0, y), top);
const openTails = async () => (await stage.lanner.api('status')).active.tails;

/** Scrolls from top to end, a screen at a time, and gives every message on the way and the most rows drawn at once. */
function readToEnd(page) {
  return page.locator('.scroller').evaluate(async (list) => {
    const messages = [];
    let mostRows = 0;
    for (;;) {
      const rows = [...list.querySelectorAll('.row')];
      for (const row of rows) messages[row.dataset.index] = row.querySelector('.message').textContent;
      mostRows = Math.max(mostRows, rows.length);
      if (rows.at(-1).ariaPosInSet === rows.at(-1).ariaSetSize) return { messages, mostRows };
      list.scrollTo(0, rows.at(-1).offsetTop);
      await new Promise(requestAnimationFrame);
    }
  });
}

test('an empty instance says where to send, then shows a record from 2018, and loses nothing over a restart', async ({
  onTestFinished,
}) => {
  const before = await stage.sandbox.up();
  const visit = await Visit.begin(stage.browser, before.url);
  onTestFinished(() => visit.end());
  const page = await visit.open();
  const curl = await page.locator('pre', { hasText: 'curl' }).textContent();
  const [, address, json] = /^curl (\S+) .* -d '(.*)'$/s.exec(curl);
  expect(address).toBe(`${before.otlpHttp}/v1/logs`);
  expect(await faultsWhenSettled(page)).toEqual([]);
  await before.send(json);
  await expect.poll(() => messagesOn(page)).toEqual(['Hello, Lanner']);

  const old = logRecord('from long ago', {}, { timeUnixNano: nanosOf('2018-12-13T14:51:00.300Z') });
  await before.send(logsRequest('archive', [old]));
  await expect.poll(() => messagesOn(page)).toEqual(['Hello, Lanner', 'from long ago']);
  expect(await page.locator('.row time').last().textContent()).toBe('2018-12-13 14:51:00.300');
  await before.stored();
  const search = await visit.open({ q: 'ago' });
  await expect.poll(() => messagesOn(search)).toEqual(['from long ago']);
  // A held list counts every arrival, so it would show a repeat that merging hides.
  await button(page, 'Live').click();

  visit.tolerate(/net::ERR_|status of 503/);
  await before.stop();
  await button(page, 'Offline').waitFor();
  expect(await page.getByRole('status').textContent()).toContain('Lanner cannot');

  // Lanner first comes back on another port, so the page is certain to be away when this record arrives.
  const elsewhere = await stage.sandbox.up({ data: before.data });
  await elsewhere.send(logsRequest('archive', [logRecord('while away')]));
  await elsewhere.stop();
  const after = await stage.sandbox.up({ data: before.data, args: ['--port', new URL(before.url).port] });
  await after.send(logsRequest('archive', [logRecord('afterwards')]));

  await button(page, '2 new').click();
  await expect
    .poll(() => messagesOn(page))
    .toEqual(['afterwards', 'while away', 'Hello, Lanner', 'from long ago']);
  await expect.poll(() => totalOn(page)).toBe('4 records');
  expect(await page.getByRole('status').textContent()).toBe('');
  await search.reload();
  await expect.poll(() => messagesOn(search)).toEqual(['from long ago']);
  expect(visit.faults).toEqual([]);
});

test('scrolling away or opening a record holds the list and counts what is new', async () => {
  await sendNumbers('hold', 100);
  await stage.lanner.stored();
  const page = await stage.visit.open({ q: 'service:hold' });
  await expect.poll(() => topOf(page)).toBe('99');

  await scrollTo(page, 600);
  await button(page, 'Paused').waitFor();
  const held = await messagesOn(page);
  await sendNumbers('hold', 3, 100);
  await sendNumbers('other', 5);
  await button(page, '3 new').waitFor();
  expect(await messagesOn(page)).toEqual(held);
  await button(page, '3 new').click();
  await expect.poll(() => topOf(page)).toBe('102');

  await page.getByRole('option').nth(2).click();
  await page.getByRole('complementary', { name: 'Record' }).getByText('100', { exact: true }).waitFor();
  await sendNumbers('hold', 1, 103);
  await button(page, '1 new').waitFor();
  expect(await topOf(page)).toBe('102');
  await page.keyboard.press('Escape');
  await expect.poll(() => topOf(page)).toBe('103');
  await expect.poll(() => totalOn(page)).toBe('104 records');
});

test('older records load on scroll, each once, and few rows are ever drawn', async () => {
  await sendNumbers('paged', 900);
  await stage.lanner.stored();
  const page = await stage.visit.open({ q: 'service:paged' });
  await expect.poll(() => topOf(page)).toBe('899');
  const { messages, mostRows } = await readToEnd(page);
  expect(messages).toEqual(sequence(900).reverse().map(String));
  expect(mostRows).toBeLessThan(60);
});

test('wrapped rows fit their text, stay few, and keep their place', SLOW, async () => {
  const long = (number) => logRecord(`${number} ${'word '.repeat(10 + (number % 5) * 30)}`);
  await stage.send('wrapped', sequence(300).map(long));
  const page = await stage.visit.open({ q: 'service:wrapped' });
  const layout = () =>
    page.locator('.scroller').evaluate((list) => {
      const rows = [...list.querySelectorAll('.row')];
      const bottomOf = (row) => row.offsetTop + row.offsetHeight;
      return {
        top: rows
          .find((row) => bottomOf(row) > list.scrollTop)
          .querySelector('.message')
          .textContent.split(' ')[0],
        isSeamless: rows.slice(1).every((row, index) => row.offsetTop === bottomOf(rows[index])),
        isUneven: new Set(rows.map((row) => row.offsetHeight)).size > 2,
        isFew: rows.length < 60,
      };
    });
  const wrappedAt = (top) => ({ top, isSeamless: true, isUneven: true, isFew: true });
  await scrollTo(page, 26 * 150);
  await expect.poll(layout).toMatchObject({ top: '149', isUneven: false });
  await button(page, 'Wrap').click();
  await expect.poll(layout).toEqual(wrappedAt('149'));

  await stage.send('wrapped', sequence(3, 300).map(long));
  await button(page, '3 new').waitFor();
  await page.setViewportSize({ width: 900, height: 800 });
  await expect.poll(layout).toEqual(wrappedAt('149'));
  await button(page, '3 new').click();
  await expect.poll(layout).toEqual(wrappedAt('302'));
  await stage.send('wrapped', [long(303)]);
  await expect.poll(layout).toEqual(wrappedAt('303'));

  await scrollTo(page, 3000);
  await button(page, 'Paused').waitFor();
  const { top } = await layout();
  await button(page, 'Wrap').click();
  await expect.poll(layout).toMatchObject({ top, isSeamless: true, isUneven: false });
});

test('a flood is counted, the list stays bounded, and what fell off its end loads again', SLOW, async () => {
  const page = await stage.visit.open({ q: 'service:flood' });
  await page.getByText('No records match').waitFor();
  await expect.poll(openTails).toBe(1);
  await sendNumbers('flood', 2300);
  await page.getByText('Skipped 300 records').waitFor();
  // A new connection has a new allowance, so the next record is certain not to be skipped.
  await setVisibility(page, 'hidden');
  await expect.poll(openTails).toBe(0);
  await sendNumbers('flood', 1, 2300);
  await stage.lanner.stored();
  await setVisibility(page, 'visible');
  await expect.poll(() => topOf(page)).toBe('2300');
  const rowsKept = await page
    .getByRole('listbox')
    .evaluate((list) => list.offsetHeight / list.firstChild.offsetHeight);
  expect(rowsKept).toBe(2000);

  const { messages } = await readToEnd(page);
  expect(messages).toEqual(sequence(2301).reverse().map(String));
  await button(page, 'Reload the list').click();
  await expect.poll(() => page.getByRole('status').textContent()).toBe('');
});

test('seven tabs all load, because hidden ones release their stream, and each catches up', SLOW, async () => {
  await sendNumbers('tabs', 1);
  const tabs = [];
  for (const _ of sequence(7)) {
    if (tabs.length > 0) await setVisibility(tabs.at(-1), 'hidden');
    await expect.poll(openTails).toBe(0);
    tabs.push(await stage.visit.open({ q: 'service:tabs' }));
    await expect.poll(() => messagesOn(tabs.at(-1))).toEqual(['0']);
    await expect.poll(openTails).toBe(1);
  }
  await sendNumbers('tabs', 2, 1);
  await expect.poll(() => topOf(tabs[6])).toBe('2');
  expect(await messagesOn(tabs[0])).toEqual(['0']);
  for (const tab of tabs) {
    await setVisibility(tab, 'visible');
    await expect.poll(() => messagesOn(tab)).toEqual(['2', '1', '0']);
    await setVisibility(tab, 'hidden');
  }
});
