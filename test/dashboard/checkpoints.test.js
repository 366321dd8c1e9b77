import { join } from 'node:path';
import { expect, test } from 'vitest';
import { accessibilityFaults } from '../support/accessibility.js';
import { button, dashboardUnderTest, setVisibility } from '../support/browser.js';
import { ROOT } from '../support/lanner.js';
import { sequence } from '../support/numbered.js';
import { logRecord } from '../support/otlp.js';
import { SLOW } from '../support/slow.js';

const stage = dashboardUnderTest();

const namesOn = (page) => page.locator('.checkpoint-name').allTextContents();
const dataOn = (page) => page.locator('.checkpoint-data .fields > div').allTextContents();
const percentOf = (page, name) =>
  page.getByRole('progressbar', { name, exact: true }).getAttribute('aria-valuenow');
const openTails = async () => (await stage.lanner.api('status')).active.tails;

let version = BigInt(Date.now()) * 1_000_000n;

function save(service, checkpoints) {
  const eventOf = (fields) => {
    const entries = Object.entries(fields).map(([key, value]) => [`checkpoint.${key}`, value]);
    const event = { eventName: 'lanner.checkpoint', timeUnixNano: String(++version) };
    return logRecord('', Object.fromEntries(entries), event);
  };
  return stage.send(service, checkpoints.map(eventOf));
}

const open = (address) => stage.visit.open(address, 'checkpoints');

test('an empty page shows how to save a checkpoint, and then that of a real job', async () => {
  const page = await open();
  expect(await page.locator('.no-checkpoints pre').textContent()).toContain('log.save(');
  expect(await accessibilityFaults(page)).toEqual([]);
  const env = { LANNER_DATA: stage.lanner.data };
  stage.sandbox.run(process.execPath, [join(ROOT, 'examples', 'training-loop.js')], { env });
  await button(page, 'model').click();
  await expect.poll(() => dataOn(page)).toContain('epoch40');
  expect(await percentOf(page, 'Overall average')).toBe('100');
});

test('a service shows each status, progress and note, and their average', async () => {
  await save('build', [
    { name: 'fetch' },
    { name: 'lint', status: 'SKIPPED' },
    { name: 'sign', status: 'FAILED', note: 'no key' },
    { name: 'compile', status: 'IN_PROGRESS', progress: 40 },
  ]);
  const page = await open({ find: 'build' });
  await expect.poll(() => namesOn(page)).toEqual(['compile', 'sign', 'lint', 'fetch']);
  expect(await page.locator('.badge').allTextContents()).toEqual([
    'In progress',
    'Failed',
    'Skipped',
    'Done',
  ]);
  expect(await page.locator('.checkpoint .progress').allTextContents()).toEqual(['40%', '–', '100%', '100%']);
  expect(await page.locator('.checkpoint-note').nth(1).textContent()).toBe('no key');
  expect(await percentOf(page, 'Average of build')).toBe('60');
  expect(await accessibilityFaults(page)).toEqual([]);

  await save('build', [{ name: 'compile', status: 'IN_PROGRESS', progress: 80 }]);
  await expect.poll(() => percentOf(page, 'Average of build')).toBe('70');
  await button(page, 'Failed 1').click();
  await expect.poll(() => namesOn(page)).toEqual(['sign']);
  await page.goBack();
  await expect.poll(() => namesOn(page)).toHaveLength(4);
});

test('data is fetched when opened and kept current, and little of a huge one is drawn', SLOW, async () => {
  await save('fit', [{ name: 'a/b', data: '{"round": 1}' }]);
  const fetches = [];
  stage.visit.context.on(
    'request',
    (request) => /checkpoints\?service/.test(request.url()) && fetches.push(request),
  );
  const page = await open({ find: 'fit' });
  await button(page, 'a/b').waitFor();
  expect(fetches).toEqual([]);
  await button(page, 'a/b').press('Enter');
  await page.reload();
  await expect.poll(() => dataOn(page)).toEqual(['round1']);
  expect(await accessibilityFaults(page)).toEqual([]);

  await save('fit', [{ name: 'a/b', data: JSON.stringify({ round: 2, weights: sequence(300_000) }) }]);
  await expect.poll(() => dataOn(page)).toEqual(['round2', 'weights300,000 items']);
  await button(page, 'weights').click();
  await expect.poll(() => dataOn(page)).toHaveLength(200);
});

test('a checkpoint is deleted only once that is confirmed, and a failure is shown', async () => {
  await save('tidy', [{ name: 'keep' }, { name: 'drop & go' }]);
  const page = await open({ find: 'tidy' });
  const stored = async () => (await stage.lanner.api('checkpoints', { service: 'tidy' })).checkpoints;
  await button(page, 'Delete keep').click();
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.keyboard.press('Enter');
  await page.getByRole('dialog').waitFor({ state: 'detached' });

  stage.visit.tolerate(/net::ERR_/);
  await page.route('**/api/v1/checkpoints?*', (route) => route.abort(), { times: 1 });
  await button(page, 'Delete drop & go').click();
  await button(page, 'Delete').click();
  await page.getByText('Lanner did not confirm the deletion').waitFor();
  await button(page, 'Delete').click();
  await expect.poll(() => namesOn(page)).toEqual(['keep']);
  expect(await stored()).toMatchObject([{ name: 'keep' }]);
});

test('a hidden tab releases its stream and catches up', SLOW, async () => {
  await save('away', [{ name: 'old' }]);
  const page = await open({ find: 'away' });
  await expect.poll(() => namesOn(page)).toEqual(['old']);
  await setVisibility(page, 'hidden');
  await expect.poll(openTails).toBe(0);
  await save('away', [{ name: 'new' }, { name: 'old', deleted: true }]);
  await setVisibility(page, 'visible');
  await expect.poll(() => namesOn(page)).toEqual(['new']);
});

test('hostile text stays text, on a phone', async () => {
  const html = '<img src=x onerror=alert(1)>';
  const data = `{"__proto__": {"polluted": "${html}"}}`;
  await save(html, [{ name: '__proto__', note: `${html}\u202e${'n'.repeat(900)}`, data }]);
  await save(html, [{ name: `a\u202e\u0007${'w'.repeat(500)}` }]);
  const page = await open({ find: 'onerror' });
  await page.setViewportSize({ width: 360, height: 700 });
  await button(page, '__proto__').click();
  await expect.poll(() => dataOn(page)).toContain(`__proto__.polluted${html}`);
  expect(await page.getByRole('heading', { level: 2 }).textContent()).toBe(html);
  expect((await namesOn(page))[0]).toMatch(/^a‹U\+202E›␇w+…$/);
  expect(await page.locator('.whole-note').textContent()).toContain(`${html}‹U+202E›nnn`);
  expect(await page.locator('main img').count()).toBe(0);
  expect(await page.locator('.services').evaluate(({ scrollWidth }) => scrollWidth)).toBeLessThanOrEqual(360);
  expect(await accessibilityFaults(page)).toEqual([]);
});

test('of thousands, the newest are drawn, all are counted, and any can be found', SLOW, async () => {
  await save(
    'sweep',
    sequence(3000).map((number) => ({ name: `run-${number}`, progress: number < 1500 ? 0 : 100 })),
  );
  const page = await open({ find: 'sweep' });
  await button(page, 'Show more (2,975 left)').click();
  await expect.poll(() => namesOn(page)).toEqual(sequence(225).map((number) => `run-${2999 - number}`));
  expect(await percentOf(page, 'Average of sweep')).toBe('50');
  await page.keyboard.press('/');
  await page.keyboard.type('run-1234');
  await expect.poll(() => namesOn(page)).toEqual(['run-1234']);
});

test('a lost connection is shown, and the page resumes when Lanner is back', SLOW, async () => {
  await save('steady', [{ name: 'before' }]);
  const page = await open({ find: 'steady' });
  await expect.poll(() => namesOn(page)).toEqual(['before']);
  stage.visit.tolerate(/net::ERR_|status of 503/);
  const { url, data } = stage.lanner;
  await stage.lanner.stop();
  await page.getByText('Offline').waitFor();
  expect(await page.getByRole('status').textContent()).toContain('Lanner');
  expect(await accessibilityFaults(page)).toEqual([]);

  stage.lanner = await stage.sandbox.up({ data, args: ['--port', new URL(url).port] });
  await save('steady', [{ name: 'after' }]);
  await expect.poll(() => namesOn(page)).toEqual(['after', 'before']);
  expect(await page.getByRole('status').textContent()).toBe('');
});

test('a job in progress that has gone silent shows its age', async () => {
  await save('silent', [{ name: 'job', status: 'IN_PROGRESS' }]);
  await stage.visit.context.clock.setSystemTime(Date.now() + 3.5 * 3_600_000);
  const page = await open({ find: 'silent' });
  expect(await page.locator('.checkpoint time').textContent()).toBe('No update for 3 h');
});
