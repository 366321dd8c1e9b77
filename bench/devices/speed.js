// How many readings per second one board gives. It rewrites the figures in docs/reference/devices-protocols.md.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Board } from '../../hal-bridge/src/index.ts';
import { Cable } from '../../hal-bridge/test/pty.js';
import { standardFirmata } from '../../hal-bridge/test/scope.js';
import { Sandbox } from '../../test/support/lanner.js';
import { publishFigures } from '../figures.js';

const SECONDS = 10;

const sandbox = new Sandbox();
afterAll(() => sandbox.close());

/** The library in a loop, with nothing logged. */
async function bareRate(options) {
  const board = await Board.open(options);
  const start = performance.now();
  let readings = 0;
  for (; performance.now() - start < 3000; readings++) await board.analogRead('A0');
  await board.close();
  return readings / 3;
}

test('readings per second', async () => {
  const lanner = await sandbox.up();
  const rows = [];
  for (const [id, label, firmware] of [
    ['emulated', 'pycro, `--emulate`', null],
    ['pycro', 'pycro, through a pseudo-terminal', undefined],
    ['firmata', 'StandardFirmata, through a pseudo-terminal', standardFirmata('nano')],
  ]) {
    const cwd = sandbox.folder();
    const cable = firmware === null ? undefined : await Cable.withBoard(join(cwd, 'tty'), firmware);
    const bare = await bareRate(cable ? { path: cable.path } : { emulate: true });
    writeFileSync(
      join(cwd, 'devices.cfg'),
      `[${id}]\nrate = 1000\n${cable ? `port = ${cable.path}` : 'emulate = true'}`,
    );
    expect(
      await sandbox.lanner(['hal', 'watch', '--for', `${SECONDS}s`, '--url', lanner.url], { cwd }).exited,
    ).toBe(0);
    await cable?.unplug();
    await lanner.stored();
    const times = (await lanner.records(`device.id:${id} device.event:reading`)).map(({ time }) =>
      Date.parse(time),
    );
    const stored = ((times.length - 1) * 1000) / (times.at(-1) - times[0]);
    rows.push(`| ${label} | ${Math.round(bare)} | ${Math.round(stored)} | ${(stored / bare).toFixed(2)} |`);
  }
  publishFigures('reference/devices-protocols.md', [
    '| Readings per second | Library alone | Stored by `watch` | Ratio |',
    '|---|--:|--:|--:|',
    ...rows,
  ]);
});
