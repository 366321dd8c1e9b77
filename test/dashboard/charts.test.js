import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import {
  addressOf,
  button,
  dashboardUnderTest,
  faultsWhenSettled,
  messagesOn,
  textOf,
} from '../support/browser.js';
import { sequence } from '../support/numbered.js';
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
  const page = await stage.visit.open({ q: 'epoch' });
  await page.locator('.row').first().click();
  await page.getByRole('link', { name: 'Chart loss' }).click();
  await expect.poll(() => legendOn(page)).toEqual([['Average of loss', '0.5', '0.5', '0.9', '0.7']]);
  expect(addressOf(page)).toEqual({ measure: 'avg(loss)', q: 'epoch service:training' });
  await expect.poll(() => linesOn(page)).toEqual([true]);

  await stage.send('training', [epoch(0.25, '12:00:00')]);
  await expect.poll(() => legendOn(page)).toEqual([['Average of loss', '0.25', '0.25', '0.9', '0.55']]);
  await button(page, 'Live').click();
  await page.reload();
  await button(page, 'Paused').waitFor();
});

test(
  'the field, the split and the aggregate are chosen by keyboard, and Back undoes each',
  SLOW,
  async () => {
    const page = await open({ q: 'service:api' });
    await page.getByRole('heading', { name: 'Ask a question' }).waitFor();
    expect(await faultsWhenSettled(page)).toEqual([]);
    await button(page, 'ms').press('Enter');
    await button(page, 'Group by: nothing').press('Enter');
    await page.keyboard.type('rou');
    expect(await faultsWhenSettled(page)).toEqual([]);
    await page.keyboard.press('Enter');
    const lowest = async () => (await legendOn(page)).map(([name, , low]) => `${name} ${low}`);
    await expect.poll(lowest).toEqual(['/a 20 ms', '/b 100 ms']);
    for (const [label, low] of [
      ['Minimum', 10],
      ['p99', 30],
    ]) {
      await page.getByRole('combobox', { name: 'Measure' }).selectOption({ label });
      await expect.poll(lowest).toEqual([`/a ${low} ms`, '/b 100 ms']);
    }
    expect(addressOf(page)).toEqual({ q: 'service:api', measure: 'p99(ms)', by: 'route' });
    await page.goBack();
    await expect.poll(lowest).toEqual(['/a 10 ms', '/b 100 ms']);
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
  expect(await faultsWhenSettled(page)).toEqual([]);
  await page.goBack();
  await expect.poll(() => linesOn(page)).toEqual([true, true]);

  const { x, y, width } = await page.locator('.u-over').boundingBox();
  await page.mouse.move(x + width * 0.9, y + 50);
  await expect
    .poll(() => page.locator('.chart-read-out li').allTextContents())
    .toEqual(['/b 200 ms', '/a 60 ms']);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.3, y + 50, { steps: 3 });
  await page.mouse.up();
  await expect.poll(() => legendOn(page)).toEqual([['/a', '40 ms', '40 ms', '40 ms', '40 ms']]);
  await button(page, 'Go live').waitFor();
});

test('a chart is also a table, and leads back to its records', SLOW, async () => {
  const page = await open({ field: 'ms', by: 'route', agg: 'max' });
  await page.getByRole('img', { name: 'Maximum of ms by route over time' }).waitFor();
  await button(page, 'Show the points').click();
  await expect
    .poll(() => tableOn(page, 'Points'))
    .toEqual([
      ['2018-12-13 14:00:00', '30 ms', '100 ms'],
      ['2018-12-13 14:30:00', '40 ms', '–'],
      ['2018-12-13 15:00:00', '60 ms', '200 ms'],
    ]);
  expect(await faultsWhenSettled(page)).toEqual([]);
  await page.getByRole('link', { name: '14:30:00' }).click();
  await expect.poll(() => messagesOn(page)).toEqual(['/a took 40']);
  await page.goBack();
  await page.locator('.legend tr', { hasText: '/b' }).getByRole('link').click();
  await expect.poll(() => messagesOn(page)).toEqual(['/b took 200', '/b took 100']);
});

test('without numbers the page offers a way on, and a wrong request is explained', SLOW, async () => {
  const page = await open({ field: 'ms', since: '2001-01-01', until: '2001-01-02' });
  await page.getByRole('heading', { name: 'No records match in this time range' }).waitFor();
  expect(await faultsWhenSettled(page)).toEqual([]);
  await button(page, /^Search all time/).click();
  await expect.poll(() => legendOn(page)).toHaveLength(1);

  stage.visit.tolerate(/status of 400/);
  await (await open({ field: 'ms', agg: 'p400' })).locator('.failure', { hasText: 'measure' }).waitFor();
  await (await open({ field: 'ms', q: '"open' })).getByText('This quote is never closed').waitFor();
});

test('hostile names and extreme numbers are drawn as what they are, on a phone', SLOW, async () => {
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
  expect((await legendOn(page))[1]).toEqual([html, '1.5e308', '-1.5e308', '1.5e308', '0']);
  await expect.poll(() => linesOn(page)).toEqual([true, true, true, true]);
  await page.setViewportSize({ width: 360, height: 700 });
  await page.locator('.chart').hover();
  await expect.poll(() => page.locator('.chart-read-out bdi').allTextContents()).toContain(html);
  expect(await page.locator('main img').count()).toBe(0);
  expect(await page.locator('main').evaluate(({ scrollWidth }) => scrollWidth)).toBeLessThanOrEqual(360);
  expect(await faultsWhenSettled(page)).toEqual([]);
});

test('the slowest of many routes is drawn, and a count falls to 0 in a minute without records', async () => {
  const routes = sequence(11).flatMap((n) =>
    ['08:00:00', '08:02:00'].map((clock) => logRecord('', { route: `/${n}`, ms: n }, at(clock))),
  );
  await stage.send('busy', [...routes, logRecord('', { route: '/report', ms: 9000 }, at('08:00:00'))]);
  const page = await open({ q: 'service:busy', field: 'ms', by: 'route' });
  await expect
    .poll(async () => (await legendOn(page)).at(-1))
    .toEqual(['/report', '9 s', '9 s', '9 s', '9 s']);
  expect(await textOf(page.locator('.chart-foot p'))).toContain(
    '2 more groups with the same or a lower Average of ms',
  );
  await page.getByRole('combobox', { name: 'Measure' }).selectOption('count');
  await expect.poll(async () => (await legendOn(page))[0]).toEqual(['/0', '1', '0', '1', '2']);
});

test(
  'an answer is a sortable table, bars, a number, a heat map and CSV, and its cells lead to records',
  SLOW,
  async () => {
    const page = await open({ q: 'service:api', by: 'route', view: 'table' });
    await button(page, 'Measure').click();
    await expect
      .poll(() => tableOn(page, 'Groups'))
      .toEqual([
        ['/a', '4', '60 ms'],
        ['/b', '2', '200 ms'],
        ['(no route)', '1', '–'],
      ]);
    await button(page, 'p95 of ms').click();
    await expect
      .poll(async () => (await tableOn(page, 'Groups')).map(([route]) => route))
      .toEqual(['/b', '/a', '(no route)']);
    const [download] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name: 'CSV' }).click(),
    ]);
    expect(readFileSync(await download.path(), 'utf8')).toBe(
      '\ufeff"route","p95(ms)","count()"\r\n"/b",200,2\r\n"/a",60,4\r\n,,1\r\n',
    );
    for (const [view, drawn] of Object.entries({
      Table: '.stats-table',
      Bars: '.ranking',
      Number: '.numbers',
      'Heat map': '.heat-map',
    })) {
      await button(page, view).click();
      await page.locator(drawn).waitFor();
      expect(await faultsWhenSettled(page)).toEqual([]);
    }
    await page.getByRole('link', { name: /: 40 ms$/ }).click();
    await expect.poll(() => messagesOn(page)).toEqual(['/a took 40']);

    const bands = await open({
      q: 'service:api',
      measure: 'avg(took)',
      extract: 'took <took>',
      view: 'heat',
    });
    await expect.poll(() => bands.locator('.heat-map [aria-label]').count()).toBe(6);
  },
);
