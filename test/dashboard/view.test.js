import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import {
  addressOf,
  button,
  dashboardUnderTest,
  faultsWhenSettled,
  messagesOn,
  searchBoxOn,
  totalOn,
} from '../support/browser.js';
import { ROOT } from '../support/lanner.js';
import { sequence } from '../support/numbered.js';
import { logRecord } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';

const stage = dashboardUnderTest();

const section = (page, name) => page.getByRole('region', { name, exact: true });
const valuesIn = (page, name) => section(page, name).locator('.values .value').allTextContents();
const textsOf = (page, selector) => page.locator(selector).allTextContents();

beforeAll(async () => {
  const site = { site: 'eu' };
  const failure = logRecord('declined', { route: '/pay now', order: { id: 7 } }, { severityNumber: 17 });
  await stage.send('shop', [logRecord('viewed', { route: '/' }), failure], site);
  await stage.send('mail', [logRecord('sent')], site);
});

test('the sidebar counts services, levels and fields, and a click includes or excludes', async () => {
  const page = await stage.visit.open({ q: 'site:eu' });
  await expect.poll(() => valuesIn(page, 'Services')).toEqual(['mail 1', 'shop 2']);
  await button(page, 'shop 2').click();
  await expect.poll(() => valuesIn(page, 'Levels')).toEqual(['error 1', 'info 1']);
  await button(page, 'mail 1').click();
  await expect.poll(() => valuesIn(page, 'Levels')).toEqual(['error 1', 'info 2']);
  await button(page, 'Exclude error').click();
  await expect.poll(() => messagesOn(page)).toEqual(['sent', 'viewed']);
  expect(addressOf(page).q).toBe('site:eu service:(shop OR mail) -level:error');
  expect(await faultsWhenSettled(page)).toEqual([]);

  await page.goBack();
  await page.getByLabel('Find a field').fill('rou');
  await expect.poll(() => textsOf(page, '.sidebar .field > .value')).toEqual(['route 2']);
  await button(page, 'route 2').click();
  await button(page, '/pay now 1').click();
  await expect.poll(() => messagesOn(page)).toEqual(['declined']);
  await button(page, '/pay now 1').click();
  await expect.poll(() => totalOn(page)).toBe('3 records');
  await button(page, 'Missing').click();
  await expect.poll(() => messagesOn(page)).toEqual(['sent']);
});

test('the sidebar follows new records, and says when its fields are estimates', SLOW, async () => {
  const page = await stage.visit.open({ q: 'size:big' });
  await section(page, 'Services').getByText('None').waitFor();
  await stage.send(
    'bulk',
    sequence(45_000).map(() => logRecord('x')),
    { size: 'big' },
  );
  await expect.poll(() => valuesIn(page, 'Services')).toEqual(['bulk 45,000']);
  await page.getByText('From a sample of').waitFor();
  await button(page, 'size ~45K').waitFor();
});

test('any field can be a column, and the export has the whole result in each format', SLOW, async () => {
  const page = await stage.visit.open({ q: 'service:shop' });
  const searches = [];
  await page.locator('.row').first().waitFor();
  page.on('request', (request) => /v1\/logs\?/.test(request.url()) && searches.push(request.url()));
  await button(page, 'Columns').click();
  await page.getByRole('checkbox', { name: 'order.id' }).click();
  for (const name of ['time', 'attributes']) await page.getByRole('checkbox', { name, exact: true }).click();
  await page.getByLabel('Field name').fill('resource.site');
  await page.keyboard.press('Enter');
  await expect
    .poll(() => textsOf(page, '.row:first-child > *'))
    .toEqual(['error', 'shop', '7', 'eu', 'declined']);
  expect(await faultsWhenSettled(page)).toEqual([]);
  expect(searches).toEqual([]);

  await page.reload();
  await expect
    .poll(() => textsOf(page, '.headings > *'))
    .toEqual(['level', 'service', 'order.id', 'resource.site', 'body']);
  const cells = await page
    .locator('.row:first-child > *')
    .evaluateAll((all) => all.map((cell) => cell.offsetLeft));
  expect(
    await page.locator('.headings > *').evaluateAll((all) => all.map((cell) => cell.offsetLeft)),
  ).toEqual(cells);
  expect(new Set(cells).size).toBe(5);

  const download = async (name) => {
    await button(page, 'Export').click();
    const [file] = await Promise.all([
      page.waitForEvent('download'),
      page.getByRole('link', { name }).click(),
    ]);
    return readFileSync(await file.path(), 'utf8')
      .split(/\r?\n/)
      .slice(0, -1);
  };
  expect(await download('CSV')).toEqual([
    '\ufeff"level","service","order.id","resource.site","body"',
    '"info","shop",,"eu","viewed"',
    '"error","shop",7,"eu","declined"',
  ]);
  expect((await download('JSON lines')).map((line) => JSON.parse(line))).toEqual(
    await stage.lanner.records('service:shop'),
  );
  expect((await download('OTLP')).map((line) => Object.keys(JSON.parse(line)))).toEqual([
    ['resourceLogs'],
    ['resourceLogs'],
  ]);
  await button(page, 'Export').click();
  expect(await faultsWhenSettled(page)).toEqual([]);
});

test('the patterns view is in the address', SLOW, async () => {
  const page = await stage.visit.open({ q: 'service:mail' });
  await button(page, 'Patterns').click();
  await page.locator('.scroller').waitFor({ state: 'detached' });
  await page.locator('.results').getByText('sent').waitFor();
  expect(addressOf(page).view).toBe('patterns');
  await page.goBack();
  await expect.poll(() => messagesOn(page)).toEqual(['sent']);
});

test("the SDK's line kinds and tags shape their rows", SLOW, async () => {
  const env = { OTEL_EXPORTER_OTLP_ENDPOINT: stage.lanner.otlpHttp };
  expect(
    await stage.sandbox.run(process.execPath, [join(ROOT, 'examples', 'line-types.js')], { env }).exited,
  ).toBe(0);
  await stage.lanner.stored();
  const q = 'lanner.tag:* OR lanner.kind:(hex OR json OR bug OR success) OR Outcomes OR "another program"';
  const page = await stage.visit.open({ q, wrap: 'on' });
  await expect
    .poll(() => textsOf(page, '.row .line'))
    .toEqual([
      'checkouta tag follows its async flow',
      'some bytes4C 61 6E 6E 65 72 20 73 70 65 61 6B 73 20 4F 54\n4C 50 2E',
      'a value{\n  "sizes": [\n    "S",\n    "M"\n  ]\n}',
      ' 21 │a line of another program',
      'BUGthis should never happen',
      '✓deployed',
      'Outcomes',
    ]);
  expect(await textsOf(page, '.row .tag')).toEqual(['checkout']);
  expect(await textsOf(page, '[data-kind=divider]')).toEqual(['Outcomes']);
  expect(await faultsWhenSettled(page)).toEqual([]);
});

test('every ANSI colour can be read in both themes, on any row', SLOW, async () => {
  const codes = [...sequence(8, 30), ...sequence(8, 40), 2, '38;2;255;255;254', '38;5;16'];
  const body = codes.map((code) => `\x1b[${code}mab\x1b[0m`).join(' ');
  await stage.send(
    'ansi',
    [9, 21, 9].map((severityNumber) => logRecord(body, {}, { severityNumber })),
  );
  const page = await stage.visit.open({ q: 'service:ansi' });
  await expect.poll(() => messagesOn(page)).toEqual(Array(3).fill(codes.map(() => 'ab').join(' ')));
  await page.keyboard.press('j');
  const colours = await page
    .locator('.row:first-child .message span')
    .evaluateAll((all) => all.map((span) => getComputedStyle(span).color));
  expect(new Set(colours).size).toBe(7);
  expect(await faultsWhenSettled(page)).toEqual([]);
});

test('whatever was logged stays text wherever it is shown, and fits a phone', async () => {
  const html = '<img src=x onerror=alert(1)><script>alert(2)</script>';
  const attributes = JSON.parse(`{"__proto__": {"polluted": true}, "constructor": 1, "${html}": "${html}"}`);
  Object.assign(attributes, {
    'lanner.tag': html,
    'a\u202e\0': 'b\u202e\0',
    ['k'.repeat(900)]: 'v'.repeat(90_000),
  });
  const bodies = ['x'.repeat(1_000_000), { list: [1, null] }, '\x1b[31mred\x1b[0m\0 a\u202eb', html];
  await stage.send(
    html,
    bodies.map((body) => logRecord(body, attributes)),
    { kind: 'awkward' },
  );
  const columns = [html, '__proto__.polluted', 'toString', 'a\u202e\0'].map((name) => ['column', name]);
  const page = await stage.visit.open([['q', 'kind:awkward'], ...columns]);
  const expectOnlyText = async () => {
    expect(await page.locator('main img, main script, header img').count()).toBe(0);
    expect(await page.locator('body').innerText()).not.toMatch(/\0|\u202e|[kvx]{2001}/);
    expect(await page.evaluate(() => ['polluted' in {}, document.body.scrollWidth - innerWidth])).toEqual([
      false,
      0,
    ]);
  };
  await expect
    .poll(() => messagesOn(page))
    .toEqual([html, 'red␀ a‹U+202E›b', '{"list":[1,null]}', `${'x'.repeat(400)}…`]);
  expect(await textsOf(page, '.row:first-child :is(.cell, .tag)')).toEqual([
    html,
    'true',
    '',
    'b‹U+202E›␀',
    html,
  ]);

  await button(section(page, 'Fields'), 'a‹U+202E›␀ 4').click();
  await button(page, 'b‹U+202E›␀ 4').click();
  await button(section(page, 'Services'), `${html} 4`).click();
  await expect.poll(() => addressOf(page).q).toContain(`service:"${html}"`);
  await button(page, 'Columns').click();
  await page.getByRole('checkbox', { name: 'constructor' }).waitFor();
  await expectOnlyText();
  expect(await totalOn(page)).toBe('4 records');
  await page.keyboard.press('Escape');

  await page.setViewportSize({ width: 360, height: 700 });
  await page.getByRole('complementary', { name: 'Filters' }).waitFor({ state: 'detached' });
  await button(page, 'Wrap').click();
  await expect.poll(async () => (await messagesOn(page))[3]).toBe(`${'x'.repeat(2000)}…`);
  await searchBoxOn(page).fill('kind:awkward lanner.tag:');
  await page.getByRole('listbox', { name: 'Values' }).getByText(html).waitFor();
  await expectOnlyText();
  await page.getByRole('listbox', { name: 'Values' }).getByText(html).click();
  await page.keyboard.press('Enter');
  await button(page, 'Filters').click();
  await button(page, 'info 4').waitFor();
  await expectOnlyText();
  expect(await faultsWhenSettled(page)).toEqual([]);
});
