// @module-tag slow
// The usual questions about the demo shop, each in at most three clicks from the first page.
import { beforeAll, expect, test } from 'vitest';
import { button, dashboardUnderTest, faultsWhenSettled, textOf } from '../support/browser.js';
import { until } from '../support/lanner.js';

const stage = dashboardUnderTest({ args: ['--demo'] });

beforeAll(() => until(async () => (await stage.lanner.count('route:/api/checkout')) >= 20));

const link = (page, name) => page.getByRole('link', { name, exact: true });
const rowsOf = (page, name) => page.getByRole('table', { name }).locator('tbody tr');

async function afterClicks(...steps) {
  const page = await stage.visit.open();
  await page.locator('.row').first().waitFor();
  for (const step of steps) await step(page).click();
  return page;
}
const asking = (name, question) =>
  afterClicks(
    (page) => link(page, name),
    (page) => button(page, question),
  );

test('the slowest route and its p95', async () => {
  const page = await asking('Charts', 'The slowest routes');
  expect(await textOf(rowsOf(page, 'Groups').first())).toMatch(/^\/api\/checkout 3(?:\.\d+)? s /);
});

test('the ten users with most errors', async () => {
  const page = await asking('Charts', 'The ten users with most errors');
  const [user, errors] = (await textOf(rowsOf(page, 'Groups').first())).split(' ');
  expect(Number(errors)).toBeGreaterThan(1);
  expect(await stage.lanner.count(`level:error user_id:${user}`)).toBeGreaterThanOrEqual(Number(errors));
  expect(await rowsOf(page, 'Groups').count()).toBeLessThanOrEqual(10);
});

test('the error rate by service over time', async () => {
  const page = await asking('Charts', 'The error rate by service');
  await page.locator('.chart canvas').waitFor();
  expect(await textOf(rowsOf(page, 'Legend').filter({ hasText: 'payments' }))).toMatch(/ [1-9][\d.]*%$/);
  expect(await textOf(rowsOf(page, 'Legend').filter({ hasText: 'inventory' }))).toBe('inventory 0% 0% 0% 0%');
});

test('what is new in the last five minutes', async () => {
  const page = await asking('Compare', 'What is new in the last five minutes');
  expect(await textOf(rowsOf(page, 'Messages').filter({ hasText: 'payment failed' }))).toMatch(
    /^ERROR new payment failed [\d.]+% 0%$/,
  );
});

test('what the failing checkouts have in common', async () => {
  const page = await afterClicks(
    (each) => each.getByRole('region', { name: 'Services' }).getByRole('button', { name: /^checkout/ }),
    (each) => each.getByRole('region', { name: 'Levels' }).getByRole('button', { name: /^error/ }),
    (each) => link(each, 'What sets these apart').and(each.locator('[href*=error]')),
  );
  await expect
    .poll(() => textOf(page.getByRole('table', { name: 'Field values' })))
    .toMatch(/order\.method card 100% \d\d(?:\.\d)?%/);
});

test('the Compare page has no accessibility fault, and fits a phone', async () => {
  for (const [address, drawn] of [
    [{}, '.offers'],
    [{ q: 'route:/api/checkout status:502' }, '.differences table'],
  ]) {
    const page = await stage.visit.open(address, 'compare');
    await page.locator(drawn).first().waitFor();
    expect(await faultsWhenSettled(page)).toEqual([]);
    await page.setViewportSize({ width: 360, height: 700 });
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  }
});
