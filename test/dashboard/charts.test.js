import { beforeAll, expect, test } from 'vitest';
import { accessibilityFaults } from '../support/accessibility.js';
import { addressOf, button, dashboardUnderTest, messagesOn } from '../support/browser.js';
import { logRecord, nanosOf } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';

const stage = dashboardUnderTest();

const at = (clock) => ({ timeUnixNano: nanosOf(`2018-12-13T${clock}Z`) });
const tableOn = (page, name) =>
  page
    .getByRole('table', { name })
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map(({ cells }) => [...cells].map((cell) => cell.textContent)));
const legendOn = (page) => tableOn(page, 'Legend');

const open = (address) => stage.visit.open(address, 'charts');

/** How many pixels of the canvas have the colour of each swatch in the legend. */
function inkOn(page) {
  return page.locator('.chart canvas').evaluate((canvas) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    return [...document.querySelectorAll('.legend .swatch')].map((swatch) => {
      const colour = getComputedStyle(swatch).color.match(/\d+/g).map(Number);
      let pixels = 0;
      for (let at = 0; at < data.length; at += 4)
        if (colour.every((part, channel) => Math.abs(data[at + channel] - part) < 4)) pixels++;
      return pixels;
    });
  });
}

/** Far more than the dots of a few points have, so there is a line between them. */
const linesOn = async (page) => (await inkOn(page)).map((pixels) => pixels > 500);

beforeAll(async () => {
  const request = (clock, route, ms) => logRecord(`${route} took ${ms}`, { route, ms }, at(clock));
  await stage.send('api', [
    request('14:00:00', '/a', 10),
    request('14:00:00', '/a', 30),
    request('14:00:00', '/b', 100),
    request('14:30:00', '/a', 40),
    request('15:00:00', '/a', 60),
    request('15:00:00', '/b', 200),
    logRecord('no number here', {}, at('14:10:00')),
  ]);
});

test('a loss curve is two clicks from a record that has it, and is live', async () => {
  const epoch = (loss, clock) => logRecord('epoch done', { loss }, at(clock));
  await stage.send('training', [epoch(0.9, '10:00:00'), epoch(0.5, '11:00:00')]);
  await stage.send('other', [epoch(77, '10:30:00')]);
  const page = await stage.visit.open({ q: 'loss:0.5' });
  await page.locator('.row').click();
  await page.getByRole('link', { name: 'Chart loss' }).click();
  await expect.poll(() => legendOn(page)).toEqual([['loss', '0.5', '0.5', '0.9', '2']]);
  expect(addressOf(page)).toEqual({ field: 'loss', q: 'service:training' });
  await expect.poll(() => linesOn(page)).toEqual([true]);

  await stage.send('training', [epoch(0.25, '12:00:00')]);
  await expect.poll(() => legendOn(page)).toEqual([['loss', '0.25', '0.25', '0.9', '3']]);
  await button(page, 'Live').click();
  await page.reload();
  await button(page, 'Paused').waitFor();
});

test(
  'the field, the split and the aggregate are chosen by keyboard, and Back undoes each',
  SLOW,
  async () => {
    const page = await open({ q: 'service:api' });
    await page.getByRole('heading', { name: 'Choose a field to chart' }).waitFor();
    expect(await page.locator('.no-chart li').allTextContents()).toEqual(['ms 6']);
    expect(await accessibilityFaults(page)).toEqual([]);
    await button(page, 'ms 6').press('Enter');
    await button(page, 'Split by: nothing').press('Enter');
    await page.keyboard.type('rou');
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.keyboard.press('Enter');
    const lowest = async () => (await legendOn(page)).map(([name, , low]) => `${name} ${low}`);
    await expect.poll(lowest).toEqual(['/a 20', '/b 100']);
    for (const [label, low] of [
      ['Minimum', 10],
      ['99th percentile', 30],
    ]) {
      await page.getByRole('combobox', { name: 'Aggregate' }).selectOption({ label });
      await expect.poll(lowest).toEqual([`/a ${low}`, '/b 100']);
    }
    expect(addressOf(page)).toEqual({ q: 'service:api', field: 'ms', by: 'route', agg: 'p99' });
    await page.goBack();
    await expect.poll(lowest).toEqual(['/a 10', '/b 100']);
  },
);

test('curves have their own colours in both themes, hide, read out and zoom', SLOW, async () => {
  const page = await open({ field: 'ms', by: 'route' });
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await expect.poll(() => linesOn(page)).toEqual([true, true]);
  }
  await button(page, '/b').click();
  await expect.poll(() => linesOn(page)).toEqual([true, false]);
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.goBack();
  await expect.poll(() => linesOn(page)).toEqual([true, true]);

  const { x, y, width } = await page.locator('.u-over').boundingBox();
  await page.mouse.move(x + width * 0.9, y + 50);
  await expect.poll(() => page.locator('.chart-read-out li').allTextContents()).toEqual(['/b 200', '/a 60']);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.3, y + 50, { steps: 3 });
  await page.mouse.up();
  await expect.poll(() => legendOn(page)).toEqual([['/a', '40', '40', '40', '1']]);
  await button(page, 'Go live').waitFor();
});

test('a chart is also a table, and leads back to its records', SLOW, async () => {
  const page = await open({ field: 'ms', by: 'route', agg: 'max' });
  await page.getByRole('img', { name: 'Maximum of ms by route over time' }).waitFor();
  await button(page, 'Show as a table').click();
  await expect
    .poll(() => tableOn(page, 'Points'))
    .toEqual([
      ['2018-12-13 14:00:00', '30', '100'],
      ['2018-12-13 14:30:00', '40', '–'],
      ['2018-12-13 15:00:00', '60', '200'],
    ]);
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.getByRole('link', { name: '14:30:00' }).click();
  await expect.poll(() => messagesOn(page)).toEqual(['/a took 40']);
  await page.goBack();
  await page.locator('.legend tr', { hasText: '/b' }).getByRole('link').click();
  await expect.poll(() => messagesOn(page)).toEqual(['/b took 200', '/b took 100']);
});

test('without numbers the page offers a way on, and a wrong request is explained', SLOW, async () => {
  const page = await open({ field: 'ms', since: '2001-01-01', until: '2001-01-02' });
  await page.getByRole('heading', { name: 'No numbers in ms for this search' }).waitFor();
  expect(await accessibilityFaults(page)).toEqual([]);
  await button(page, 'Search all time').click();
  await expect.poll(() => legendOn(page)).toHaveLength(1);

  stage.visit.tolerate(/status of 400/);
  await (await open({ field: 'ms', agg: 'p400' })).locator('.failure', { hasText: 'agg' }).waitFor();
  await (await open({ field: 'ms', q: '"open' })).getByText('This quote is never closed').waitFor();
});

test('hostile names and extreme numbers are drawn as what they are, on a phone', async () => {
  const html = '<img src=x onerror=alert(1)>';
  const kinds = [html, '__proto__', 'a\u202e\0b', 'x'.repeat(5000)];
  const records = kinds.flatMap((kind, index) => [
    logRecord('low', { [html]: -1.5e308 / (index + 1), kind }, at('09:00:00')),
    logRecord('high', { [html]: 1.5e308 / (index + 1), kind }, at('09:30:00')),
  ]);
  await stage.send('odd', records);
  const page = await open({ field: html, by: 'kind' });
  const labels = ['__proto__', html, 'a‹U+202E›␀b', `${'x'.repeat(120)}…`];
  await expect.poll(async () => (await legendOn(page)).map(([label]) => label)).toEqual(labels);
  expect((await legendOn(page))[1]).toEqual([html, '1.5e308', '-1.5e308', '1.5e308', '2']);
  await expect.poll(() => linesOn(page)).toEqual([true, true, true, true]);
  await page.setViewportSize({ width: 360, height: 700 });
  await page.locator('.chart').hover();
  await expect.poll(() => page.locator('.chart-read-out bdi').allTextContents()).toContain(html);
  expect(await page.locator('main img').count()).toBe(0);
  expect(await page.locator('main').evaluate(({ scrollWidth }) => scrollWidth)).toBeLessThanOrEqual(360);
  expect(await accessibilityFaults(page)).toEqual([]);
});
