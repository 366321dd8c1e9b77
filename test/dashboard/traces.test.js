// The Traces and Services pages, and the way between pages.
import { beforeAll, describe, expect, test } from 'vitest';
import {
  addressOf,
  button,
  dashboardUnderTest,
  faultsWhenSettled,
  messagesOn,
  textOf,
  totalOn,
} from '../support/browser.js';
import { sequence } from '../support/numbered.js';
import { logRecord } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';
import { event, link, nanosAt, span, spanIdOf, traceIdOf } from '../support/spans.js';

const stage = dashboardUnderTest();

const open = (address) => stage.visit.open(address, 'traces');
const openTrace = (number, address) => open({ trace: traceIdOf(number), ...address });
const linesIn = async (locator) =>
  (await locator.allTextContents()).map((text) => text.replace(/\s+/g, ' ').trim());
const tracesOn = (page) => linesIn(page.locator('.trace-list tbody a'));
const rowsOn = (page) => linesIn(page.locator('.row-name'));
const cursorOn = async (page) => (await linesIn(page.locator('[aria-selected=true] .row-name')))[0];
const panelOn = (page) => page.getByRole('complementary', { name: 'Span' });
const pageLink = (page, name) => page.getByRole('navigation', { name: 'Pages' }).getByRole('link', { name });

async function drag(page, locator, [fromX, fromY], [toX, toY]) {
  const { x, y, width, height } = await locator.boundingBox();
  await page.mouse.move(x + width * fromX, y + height * fromY);
  await page.mouse.down();
  await page.mouse.move(x + width * toX, y + height * toY, { steps: 4 });
  await page.mouse.up();
}

const CART = 'shop GET /cart 1 error pay';
const HEALTH = 'shop GET /health';
const WATERFALL = [
  'shop GET /cart 502',
  '5 × SELECT SELECT a WHERE id = 0',
  'info paying',
  'pay charge ✗ Timeout: no answer',
];

test('an empty page shows how to instrument an app, and fills when a trace arrives', async () => {
  const page = await open();
  await expect
    .poll(() => textOf(page.locator('.first-run')))
    .toMatch(/--demo.*lanner import.*auto-instrumentations-node.*opentelemetry-instrument/);
  await stage.lanner.sendSpans({ first: [span(90, 1, { name: 'hello', at: -1000 })] });
  await expect.poll(() => tracesOn(page)).toEqual(['first hello']);
});

describe('with a failed request', () => {
  beforeAll(async () => {
    const query = (n) =>
      span(1, 10 + n, {
        parent: 1,
        name: 'SELECT',
        kind: 'client',
        at: 10 + n * 5,
        ms: 4,
        attributes: { 'db.system': 'postgresql', 'db.statement': `SELECT a WHERE id = ${n}` },
      });
    const events = [
      event('exception', 90, { 'exception.type': 'Timeout', 'exception.message': 'no answer' }),
    ];
    const http = { 'http.method': 'GET', 'http.status_code': 502 };
    await stage.lanner.sendSpans({
      shop: [
        span(1, 1, { name: 'GET /cart', kind: 'server', ms: 100, attributes: http }),
        ...sequence(5).map(query),
        span(2, 1, { name: 'GET /health', kind: 'server', at: 60_000, ms: 0.2 }),
      ],
      pay: [span(1, 2, { parent: 1, name: 'charge', kind: 'server', at: 50, ms: 44, error: '', events })],
      mail: [span(3, 1, { name: 'send', kind: 'consumer', at: 200, ms: 2, links: [link(1, 2)] })],
    });
    const ids = { traceId: traceIdOf(1), spanId: spanIdOf(1), timeUnixNano: nanosAt(45) };
    await stage.send('shop', [logRecord('paying', {}, ids)]);
  });

  test('a trace is found, and opens with its repeats folded and its log record a click away and back', async () => {
    const page = await open({ q: 'service:shop' });
    await expect.poll(() => tracesOn(page)).toEqual([HEALTH, CART]);
    await button(page, 'Longest').click();
    await expect.poll(() => tracesOn(page)).toEqual([CART, HEALTH]);
    await page.getByRole('link', { name: /GET \/cart/ }).click();
    await expect.poll(() => rowsOn(page)).toEqual(WATERFALL);
    expect(await textOf(page.getByRole('treeitem').first())).toMatch(/100 ms 36 ms$/);

    await page.getByRole('treeitem', { name: /paying/ }).click();
    await expect.poll(() => messagesOn(page)).toEqual(['paying']);
    await page.getByRole('link', { name: 'Open span' }).click();
    await expect.poll(() => cursorOn(page)).toBe('info paying');
    expect(await textOf(panelOn(page))).toMatch(/^GET \/cart .* HTTP Method GET Status 502/i);
  });

  test('each figure and edge of the Services page leads to its traces', async () => {
    const page = await stage.visit.open({ open: 'shop' }, 'services');
    const row = (name) => page.getByRole('row', { name });
    await expect.poll(() => textOf(row(/^pay 1/))).toBe('pay 1 1 100% 44 ms 44 ms 44 ms');
    expect(await textOf(row(/^GET \/cart/))).toBe('GET /cart 1 0 100 ms 100 ms 100 ms');
    expect(await linesIn(page.locator('.calls tbody th'))).toEqual([
      'pay → mail',
      'shop → pay',
      'shop → postgresql',
    ]);
    expect(await linesIn(page.locator('.map-node bdi'))).toEqual(['postgresql', 'mail', 'pay', 'shop']);
    const links = [row(/^pay 1/), row(/^GET \/cart/), row(/^shop → /)].map((each) => each.getByRole('link'));
    const hrefs = await Promise.all(links.map((each) => each.evaluateAll((all) => all.map((a) => a.href))));
    expect(hrefs.flat()).toHaveLength(12);
    for (const href of hrefs.flat()) {
      const { traces } = await stage.lanner.api('traces', Object.fromEntries(new URL(href).searchParams));
      expect(
        traces.map(({ name }) => name),
        href,
      ).toEqual(['GET /cart']);
    }
    await page.getByRole('link', { name: /^postgresql/ }).click();
    await expect.poll(() => tracesOn(page)).toEqual([CART]);
  });

  test(
    'the range and the search survive a visit to Pipeline, and the palette opens a pasted trace',
    SLOW,
    async () => {
      const page = await stage.visit.open({ q: 'service:pay level:error boom', since: '2024-01-01' });
      for (const [name, q] of [
        ['Pipeline', 'service:pay level:error boom'],
        ['Logs', 'service:pay level:error boom'],
        ['Traces', 'service:pay status:error'],
      ]) {
        await pageLink(page, name).and(page.locator('[href*=since]')).click();
        await pageLink(page, name).and(page.locator('[aria-current][href*=since]')).waitFor();
        expect(addressOf(page)).toEqual({ q, since: '2024-01-01' });
      }
      await expect.poll(() => tracesOn(page)).toEqual([CART]);
      await page.keyboard.press('Control+k');
      await page.getByRole('combobox', { name: 'Command' }).fill(`00-${traceIdOf(1)}-${spanIdOf(2)}-01`);
      await page.keyboard.press('Enter');
      await expect.poll(() => rowsOn(page)).toEqual(WATERFALL);
      await page.keyboard.press('?');
      expect(await textOf(page.getByRole('dialog'))).toContain('Next error e');
      await page.keyboard.press('Escape');
      await page.getByRole('dialog').waitFor({ state: 'detached' });
      expect(addressOf(page).trace).toBe(traceIdOf(1));
      await page.keyboard.type('gs', { delay: 50 });
      await page.waitForURL(/services\?.*since=2024-01-01/);
    },
  );

  test('the keys fold, find, zoom and follow a link', SLOW, async () => {
    const page = await openTrace(1);
    await expect.poll(() => rowsOn(page)).toEqual(WATERFALL);
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await press('j', 'ArrowLeft');
    await expect.poll(() => rowsOn(page)).toEqual(['shop GET /cart +6 1 error 502']);
    await press('/');
    await page.keyboard.type('id = 3 select');
    await expect.poll(() => page.locator('.trace-tools output').textContent()).toBe('1 found');
    await press('Enter');
    await expect.poll(() => cursorOn(page)).toBe('SELECT SELECT a WHERE id = 3');
    expect(await rowsOn(page)).toHaveLength(9);

    await press('Escape', 'e');
    await expect.poll(() => cursorOn(page)).toBe(WATERFALL[3]);
    const ticks = () => page.locator('.ruler span').allTextContents();
    await press('z');
    await expect.poll(async () => (await ticks())[0]).toBe('50 ms');
    await press('0');
    await expect.poll(async () => (await ticks())[0]).toBe('0 ms');
    await drag(page, page.locator('.ruler'), [0.195, 0.5], [0.5, 0.5]);
    await expect.poll(async () => (await ticks())[0]).toBe('20 ms');

    expect(await page.locator('.critical').count()).toBeGreaterThan(0);
    await press('c', 'l');
    await expect.poll(() => rowsOn(page)).not.toContain('info paying');
    expect(await page.locator('.critical').count()).toBe(0);
    await page.getByRole('treeitem', { name: /charge/ }).click();
    await panelOn(page).getByRole('link', { name: 'mail: send' }).click();
    await expect.poll(() => rowsOn(page)).toEqual(['mail send']);
    await panelOn(page)
      .getByRole('link', { name: `Trace ${traceIdOf(1)}` })
      .click();
    await expect.poll(() => cursorOn(page)).toBe(WATERFALL[3]);
  });

  test('a drag on the plot selects durations, and the sidebar filters', SLOW, async () => {
    const page = await open({ q: 'service:(shop OR pay)' });
    await expect.poll(() => totalOn(page)).toBe('8 spans');
    await drag(page, page.locator('.durations .u-over'), [0.5, 0.01], [0.5, 0.3]);
    await expect.poll(() => addressOf(page).q).toMatch(/^service:\(shop OR pay\) duration:\[\S+ TO \S+\}$/);
    await expect.poll(() => totalOn(page)).toBe('2 spans');
    expect(await tracesOn(page)).toEqual([CART]);
    await page.getByRole('button', { name: /^error \d/ }).click();
    await expect.poll(() => totalOn(page)).toBe('1 span');
  });

  test('the pages have no accessibility fault, and fit a phone', SLOW, async () => {
    const places = [
      ['traces', {}, '.trace-list'],
      ['traces', { trace: traceIdOf(1), span: spanIdOf(2) }, '.span-panel'],
      ['services', { open: 'shop' }, '.map-node'],
    ];
    for (const [path, address, drawn] of places) {
      const page = await stage.visit.open(address, path);
      await page.locator(drawn).first().waitFor();
      expect(await faultsWhenSettled(page)).toEqual([]);
      await page.setViewportSize({ width: 360, height: 700 });
      await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
      await pageLink(page, 'Pipeline').click({ trial: true });
      await page.keyboard.press(path === 'traces' ? 'Control+k' : '?');
      await page.getByRole('dialog').waitFor();
      expect(await faultsWhenSettled(page)).toEqual([]);
      await page.close();
    }
  });
});

test('a trace is a timeline while it has only logs, and grows as its spans arrive', SLOW, async () => {
  stage.visit.tolerate(/404/);
  const from = Date.now();
  const page = await openTrace(4);
  await page.getByRole('heading', { name: 'No such trace' }).waitFor();
  await stage.send('late', [logRecord('early word', {}, { traceId: traceIdOf(4), spanId: spanIdOf(2) })]);
  await expect.poll(() => textOf(page.locator('.logs-only'))).toMatch(/no spans.*early word/);
  await stage.lanner.sendSpans({ late: [span(4, 2, { parent: 1, from, at: 1 })] });
  await page.getByRole('img', { name: 'Its parent span has not arrived.' }).waitFor();
  await stage.lanner.sendSpans({ late: [span(4, 1, { from, ms: 5 })] });
  await expect.poll(() => rowsOn(page)).toEqual(['late span 1', 'span 2', 'info early word']);
  expect(await page.locator('.row-warning').count()).toBe(0);
});

test('a trace of 50,000 spans that is 5,000 deep draws only what is in view', SLOW, async () => {
  const spans = sequence(50_000, 1).map((id) =>
    span(5, id, { parent: id <= 5000 ? id - 1 : (id % 5000) + 1, at: id / 100, ms: 1000 - id / 100 }),
  );
  await stage.lanner.sendSpans({ deep: spans });
  const page = await openTrace(5, { span: spanIdOf(5000) });
  await expect.poll(() => cursorOn(page)).toBe('4,999 span 5000');
  expect(await textOf(page.locator('.trace-title'))).toContain('50,000 spans');
  expect((await rowsOn(page)).length).toBeLessThan(100);
  await page.keyboard.press('End');
  await expect.poll(() => cursorOn(page)).toBe('span 50000');
});

test("a sender's markup stays text, and a model's messages are shown", SLOW, async () => {
  const markup = '<img src=x onerror=alert(1)>"\\';
  const messages = JSON.stringify([{ role: 'user', parts: [{ type: 'text', content: markup }] }]);
  const attributes = {
    'gen_ai.request.model': 'small',
    'gen_ai.usage.prompt_tokens': 7,
    'gen_ai.usage.output_tokens': 9,
    'gen_ai.input.messages': messages,
  };
  await stage.lanner.sendSpans({ [markup]: [span(6, 1, { name: markup, attributes })] });
  const page = await stage.visit.open({}, 'services');
  await page.getByRole('row', { name: /^<img/ }).getByRole('link').first().click();
  await expect.poll(() => tracesOn(page)).toEqual([`${markup} ${markup}`]);
  await page.locator('.trace-list tbody a').click();
  await page.getByRole('treeitem').click();
  expect(await rowsOn(page)).toEqual([`${markup} ${markup} small 7 → 9 tokens`]);
  expect(await linesIn(panelOn(page).locator('.prose'))).toEqual([`user${markup}`]);
  expect(await page.locator('img').count()).toBe(0);
});
