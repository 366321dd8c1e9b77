// The small ways in which the Logs page meets its user half way.
import { beforeAll, expect, test } from 'vitest';
import {
  addressOf,
  button,
  dashboardUnderTest,
  messagesOn,
  searchBoxOn,
  textOf,
  totalOn,
} from '../support/browser.js';
import { sequence } from '../support/numbered.js';
import { logRecord } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';

const stage = dashboardUnderTest();

const FAILURE = 'error after a timeout';

beforeAll(() =>
  stage.send('shop', [
    ...sequence(20).map((n) => logRecord('served', { status: 200, user: `u${n}` })),
    logRecord(FAILURE, { status: 502 }),
  ]),
);

test('a search that finds nothing offers its correction, which may be a regular expression', async () => {
  const page = await stage.visit.open({ q: 'status=502' });
  await button(page, 'Search by field: status:502 1 record').click();
  await expect.poll(() => messagesOn(page)).toEqual([FAILURE]);
  await searchBoxOn(page).fill('error.*timeout');
  await page.getByRole('button', { name: /^Search with a regular expression/ }).click();
  const regex = page.getByRole('textbox', { name: 'Regular expression' });
  expect([await regex.inputValue(), await searchBoxOn(page).inputValue()]).toEqual([
    '(?i)error.*timeout',
    '',
  ]);
  await regex.fill('^serv.d$');
  await expect.poll(() => totalOn(page)).toBe('20 records');
  await button(page, 'Regular expression').click();
  await expect.poll(() => totalOn(page)).toBe('21 records');
});

test('half a word leaves the results as they are, and Tab completes it', async () => {
  const page = await stage.visit.open({ q: 'service:shop' });
  await page.clock.install();
  await searchBoxOn(page).fill('service:shop timeo');
  await page.getByRole('option', { name: 'timeout word' }).waitFor();
  await page.clock.runFor(3000);
  expect(addressOf(page)).toEqual({ q: 'service:shop' });
  await page.keyboard.press('Tab');
  await expect.poll(() => messagesOn(page)).toEqual([FAILURE]);
  expect(addressOf(page)).toEqual({ q: 'service:shop timeout' });
});

test(
  'the list is one Tab away, the arrows change tabs, and surrounding lines have attributes',
  SLOW,
  async () => {
    const page = await stage.visit.open({ q: 'service:shop' });
    await page.locator('.row').first().waitFor();
    for (const key of ['Tab', 'Enter', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
    await page.getByRole('tabpanel', { name: 'Fields' }).waitFor();
    await page.keyboard.press('ArrowRight');
    await expect
      .poll(() => page.locator('.related-message').allTextContents())
      .toContain('served status=200 user=u19');
  },
);

test("all of a field's values can be listed, and a link can have fixed times", SLOW, async () => {
  await stage.visit.context.grantPermissions(['clipboard-read']);
  const page = await stage.visit.open({ q: 'service:shop', since: '1h' });
  await button(page, 'user 20').click();
  await button(page, '12 more').click();
  await expect.poll(() => page.locator('.field-details li').count()).toBe(20);
  await page.getByRole('button', { name: 'Time range' }).click();
  await button(page, 'Copy a link with fixed times').click();
  await button(page, 'Copied').waitFor();
  const { q, since, until } = Object.fromEntries(
    new URL(await page.evaluate(() => navigator.clipboard.readText())).searchParams,
  );
  expect([q, Date.parse(until) - Date.parse(since)]).toEqual(['service:shop', 3_600_000]);
});

test('a match at the end of a huge body shows as soon as the record is open', SLOW, async () => {
  await stage.send('huge', [logRecord(`${'filler '.repeat(30_000)}needle`)]);
  const page = await stage.visit.open({ q: 'needle' });
  await page.locator('.row').click();
  expect(await textOf(page.locator('.excerpt'))).toMatch(/^At character 209,880: ….* needle$/);
});

test('the sidebar and the histogram agree at every moment of a stream of records', SLOW, async () => {
  await stage.send('flow', [logRecord('first')]);
  const page = await stage.visit.open({ q: 'service:flow' });
  await expect.poll(() => page.locator('[aria-label=Levels] data').textContent()).toBe('1');
  const seen = new Set();
  for (let sent = 0; seen.size < 4 && sent < 400; sent++) {
    await stage.send('flow', [logRecord('more')]);
    const counts = await page.evaluate(() =>
      ['.read-out strong', '[aria-label=Levels] data'].map((place) =>
        Number.parseInt(document.querySelector(place).textContent, 10),
      ),
    );
    expect(counts[1]).toBe(counts[0]);
    seen.add(counts[0]);
  }
  expect(seen.size).toBe(4);
});
