import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import {
  button,
  dashboardUnderTest,
  faultsWhenSettled,
  messagesOn,
  textOf,
  Visit,
} from '../support/browser.js';
import { logRecord } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';
import { span } from '../support/spans.js';

const stage = dashboardUnderTest();

const NAME = '<b>Shop</b> & co';
const boardOf = async (name) =>
  (await stage.lanner.api('boards')).boards.find((board) => board.name === name);
const panelsOn = async (page) =>
  (await page.locator('.panel').allInnerTexts()).map((text) => text.replace(/\s+/g, ' '));
const post = (route, item) =>
  stage.lanner.get(
    route,
    {},
    { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(item) },
  );

beforeAll(async () => {
  await stage.send('shop', [logRecord('sold'), logRecord('broke', {}, { severityNumber: 17 })]);
  await stage.send('mail', [logRecord('sent')]);
  await stage.lanner.sendSpans({
    shop: [span(1, 1, { name: 'GET /' })],
    mail: [span(2, 1, { name: 'send' })],
  });
});

test('a chart and searches are pinned to a board, which a colleague filters as a whole', async ({
  onTestFinished,
}) => {
  const page = await stage.visit.open({ view: 'number' }, 'charts');
  await button(page, 'Pin').click();
  await page.getByRole('textbox', { name: 'New board' }).fill(NAME);
  await button(page, 'Create').click();
  for (const path of ['?q=-level:error', 'traces?q=name:*']) {
    await page.getByText('Pinned to').waitFor();
    await page.goto(`${stage.lanner.url}/${path}`);
    await button(page, 'Pin').click();
    await page.getByRole('button', { name: NAME }).click();
  }
  await page.getByText('Pinned to').waitFor();

  const colleague = await Visit.begin(stage.browser, stage.lanner.url);
  onTestFinished(() => colleague.end());
  const board = await colleague.open({}, 'boards');
  await board.getByRole('link', { name: `${NAME} 3 panels` }).click();
  const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));
  await expect
    .poll(() => panelsOn(board))
    .toEqual(matching(/^Count Count 3 /, /sent .* sold$/, /send .* GET|GET .* send/));
  await board.getByRole('combobox', { name: 'Search logs' }).fill('service:shop');
  await board.keyboard.press('Enter');
  await expect
    .poll(() => panelsOn(board))
    .toEqual(
      matching(
        /^Count Count 2 /,
        /^-level:error \S+ \S+ INFO shop sold$/,
        /^name:\* \S+ \S+ shop GET \/ 1 ms$/,
      ),
    );
  await button(board, 'Save this filter and range').click();
  await expect.poll(async () => (await boardOf(NAME)).q).toBe('service:shop');
  expect(colleague.faults).toEqual([]);
});

test('panels are arranged and resized, and a board is exported and imported', SLOW, async () => {
  const panels = ['a', 'b', 'c'].map((title) => ({
    title,
    page: 'charts',
    address: `?by=service&view=bars&limit=${title.charCodeAt()}`,
    width: 4,
    height: 4,
  }));
  await post('boards', { name: 'layout', q: 'service:mail', panels });
  const page = await stage.visit.open({ board: 'layout' }, 'boards');
  const panel = (name) => page.getByRole('region', { name, exact: true });
  const layout = async () =>
    (await boardOf('layout')).panels.map(({ title, width, height }) => `${title} ${width}x${height}`);
  await expect.poll(() => textOf(panel('a'))).toMatch(/^a service Count mail 1 Show/);
  expect(await faultsWhenSettled(page)).toEqual([]);
  await panel('c')
    .locator('header')
    .dragTo(panel('a'), { sourcePosition: { x: 200, y: 15 } });
  await button(panel('a'), 'Edit the panel').click();
  await button(page, 'Move later').click();
  const corner = panel('c').getByRole('button', { name: 'Resize' });
  for (const key of ['ArrowRight', 'ArrowRight', 'ArrowUp']) await corner.press(key);
  await expect.poll(layout).toEqual(['c 6x3', 'b 4x4', 'a 4x4']);
  const { x, y } = await corner.boundingBox();
  await corner.hover();
  await page.mouse.down();
  await page.mouse.move(x - 280, y + 150, { steps: 3 });
  await page.mouse.up();
  await expect.poll(layout).toEqual(['c 3x5', 'b 4x4', 'a 4x4']);

  const [download] = await Promise.all([page.waitForEvent('download'), button(page, 'Export').click()]);
  await page.getByRole('link', { name: 'All boards' }).click();
  const upload = (buffer) =>
    page.getByLabel('Import a board').setInputFiles({ name: 'b.json', mimeType: 'application/json', buffer });
  await upload(Buffer.from('{"title": "from another product"}'));
  await page.getByText('b.json is not a board').waitFor();
  await upload(Buffer.concat([Buffer.from('\ufeff'), readFileSync(await download.path())]));
  await page.getByRole('heading', { name: 'layout (2)' }).waitFor();
  expect(await boardOf('layout (2)')).toEqual({
    ...(await boardOf('layout')),
    name: 'layout (2)',
    version: 1,
  });
});

test(
  "searches that were saved in a browser go to the team, beside a colleague's of the same name",
  SLOW,
  async () => {
    await post('searches', { name: 'mine', address: '?q=sent' });
    const page = await stage.visit.open();
    await page.evaluate(() =>
      localStorage.setItem('lanner.saved-searches', '[{"name":"mine","address":"?q=sold"}]'),
    );
    await button(page, 'Saved').click();
    await page.getByRole('button', { name: /^mine \(2\)/ }).click();
    await expect.poll(() => messagesOn(page)).toEqual(['sold']);
    expect((await stage.lanner.api('searches')).searches.map(({ address }) => address)).toEqual([
      '?q=sent',
      '?q=sold',
    ]);
    expect(await page.evaluate(() => localStorage.getItem('lanner.saved-searches'))).toBe('[]');
  },
);
