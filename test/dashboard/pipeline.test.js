import { expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../collector/src/database/database.ts';
import { accessibilityFaults } from '../support/accessibility.js';
import { Backend } from '../support/backend.js';
import { dashboardUnderTest, textOf, Visit } from '../support/browser.js';
import { until } from '../support/lanner.js';
import { numbered, sequence } from '../support/numbered.js';
import { SLOW } from '../support/slow.js';

const stage = dashboardUnderTest();

test('the page is one click away, follows the traffic, and counts what was refused by its cause', async () => {
  const page = await stage.visit.open();
  await page.getByRole('link', { name: 'Pipeline' }).click();
  await page.getByText('Nothing has been refused or dropped.').waitFor();
  expect(await page.locator('.no-targets code').textContent()).toContain('--forward');
  expect(await accessibilityFaults(page)).toEqual([]);

  await stage.lanner.send(numbered('a', sequence(1500)));
  await stage.lanner.post('not JSON');
  await stage.lanner.post({}, {}, 'metrics');
  const part = (name) => textOf(page.getByRole('region', { name, exact: true }));
  await expect.poll(() => part('Receive')).toMatch(/Records since the start 1,500 Requests 1$/);
  await expect.poll(() => part('Store')).toMatch(/Records 1,500 Size on disk \d+ KB/);
  expect(await part('Stream')).toMatch(/0 messages not stored yet .* of 1 GB Lag none/);
  expect(await part('Refusals and drops')).toMatch(/malformed 1 request .* no_target 1 request .*--forward/);

  const ratesWhileSending = async () => {
    await stage.lanner.send(numbered('a', sequence(100)));
    return `${await part('Receive')} ${await part('Store')}`;
  };
  await expect.poll(ratesWhileSending).toMatch(/^Receive [1-9][\d,.K]* records a second .* Store [1-9]/);
});

test(
  'a writer that cannot store is named on the pages that search, and on this one, until it can',
  SLOW,
  async () => {
    const sql = openDatabase(stage.lanner.serverUrl('postgres'), 1);
    onTestFinished(() => sql.end());
    await sql
      .unsafe(`
      create function refuse() returns trigger language plpgsql as $$ begin
        raise insufficient_privilege using message = '<b>not today</b>'; end $$;
      create trigger refuse before update on lanner.epochs execute function refuse()`)
      .simple();
    await stage.lanner.send(numbered('held', [1]));
    await until(async () => (await stage.lanner.api('status')).problems.writer);
    let notice;
    for (const name of ['', 'charts', 'pipeline']) {
      notice = (await stage.visit.open({}, name)).getByText('Records cannot be stored');
      expect(await textOf(notice)).toMatch(/: <b>not today<\/b>\. They wait in the stream/);
    }
    await sql`drop function refuse cascade`;
    await notice.waitFor({ state: 'detached' });
  },
);

test("each target shows its backlog and its last error as text, and no header's value", SLOW, async () => {
  const said = '<img src=x onerror=alert(1)> s3cret-value';
  const held = await Backend.start(() => ({
    status: 403,
    headers: { 'content-type': 'text/plain' },
    body: said,
  }));
  const picky = await Backend.start((_, index) => (index === 0 ? 400 : 200));
  const lanner = await stage.sandbox.up({
    targets: {
      held: held.settings({ headers: { key: 's3cret-value' } }),
      picky: picky.settings({ signals: 'logs' }),
    },
  });
  const visit = await Visit.begin(stage.browser, lanner.url);
  onTestFinished(() => visit.end());
  const page = await visit.open({}, 'pipeline');
  await lanner.send(numbered('a', [0, 1, 2]));
  await until(() => picky.requests.length > 0);
  await lanner.send(numbered('a', [3]));
  const target = (name) => textOf(page.getByRole('article', { name }));
  await expect
    .poll(() => target('held'))
    .toMatch(/logs Held 0\/s 0 0 [\d.]+ m?s 4 records .* of 512 MB Last error/);
  expect(await target('held')).toContain('403 (<img src=x onerror=alert(1)> ***)');
  await expect.poll(() => target('picky')).toMatch(/logs OK [\d.]+\/s 1 3 none 0 records/);
  expect(await textOf(page.locator('.losses'))).toMatch(/picky refused 3 records/);
  expect(await page.content()).not.toContain('s3cret');
  expect(await accessibilityFaults(page)).toEqual([]);

  await page.setViewportSize({ width: 360, height: 700 });
  expect(
    await page.evaluate(() => [...document.querySelectorAll('html, main')].map((box) => box.scrollWidth)),
  ).toEqual([360, 360]);
  held.answer = () => 200;
  await expect.poll(() => target('held')).toMatch(/logs OK [\d.]+\/s 4 0 none 0 records/);
  expect(visit.faults).toEqual([]);
  await lanner.stop();
  await page.getByText('Lanner cannot be reached').waitFor();
});
