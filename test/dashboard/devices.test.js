import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Cable } from '../../hal-bridge/test/pty.js';
import { hasTools, measure } from '../../hal-bridge/test/scope.js';
import { accessibilityFaults } from '../support/accessibility.js';
import { addressOf, dashboardUnderTest, textOf } from '../support/browser.js';

const stage = dashboardUnderTest();

test.skipIf(!hasTools('socat'))(
  'the page shows each board with its live pins, and drives the declared outputs',
  async () => {
    const page = await stage.visit.open();
    await page.getByRole('link', { name: 'Devices' }).click();
    await page.getByText('npx lanner hal watch --emulate').waitFor();
    expect(await accessibilityFaults(page)).toEqual([]);

    const cwd = stage.sandbox.folder();
    const [cable, sketch] = [
      await Cable.withBoard(join(cwd, 'ttyUSB0')),
      await Cable.plug(join(cwd, 'ttyUSB1')),
    ];
    const { emulator } = cable;
    emulator.setVolts('A0', 1);
    writeFileSync(
      join(cwd, 'devices.toml'),
      `[shed]\nport = "ttyUSB0"\nrate = 10
    A0 = { name = "<b>air</b>", scale = 10, unit = "°C", above = 30 }
    A7 = {}
    D2 = { name = "door", on_change = true }
    D13 = { name = "lamp", mode = "switch" }
    D5 = { name = "fan", mode = "pwm" }
    D6 = { name = "vent", mode = "servo" }
    ["two words"]\nport = "ttyUSB1"\nprotocol = "lines"\nbaud = 9600
    [absent]\nport = "ttyUSB2"`,
    );
    const bridge = stage.sandbox.lanner(['hal', 'watch', '--url', stage.lanner.url], { cwd });
    const card = (name) => page.getByRole('region', { name });
    const air = card('shed').getByRole('link', { name: '<b>air</b>' });
    await expect.poll(() => textOf(air)).toBe('<b>air</b> A0 9.971 °C 1.00 V');
    emulator.setVolts('A0', 4);
    await expect.poll(() => textOf(air)).toBe('<b>air</b> too high A0 40.03 °C 4.00 V');
    expect(await air.locator('path').getAttribute('d')).toMatch(/^M[\d.]+ 34\.0L.*L240\.0 2\.0$/);
    expect(await textOf(card('absent'))).toMatch(/Offline .*ttyUSB2 does not exist/);
    await card('two words').getByText('Online').waitFor();
    sketch.write('light=71% t=3\n');
    await expect.poll(() => textOf(card('two words').locator('.pins'))).toBe('light 71 % t 3');

    const lamp = card('shed').locator('.pin', { hasText: 'lamp' });
    expect(await textOf(lamp)).toContain('Not driven');
    await lamp.getByRole('button', { name: 'On' }).click();
    await lamp.getByText('Confirmed').waitFor();
    expect(emulator.stateOf('D13')).toBe('high');
    for (const value of ['10', '90', '191']) await page.getByRole('slider', { name: 'fan' }).fill(value);
    await page.getByRole('slider', { name: 'vent' }).fill('180');
    await expect.poll(() => card('shed').getByText('Confirmed').count()).toBe(3);
    expect(Math.abs((await measure(emulator, 5)).longest - 764)).toBeLessThan(6);
    expect(Math.abs((await measure(emulator, 6)).longest - 2400)).toBeLessThan(3);
    expect(await accessibilityFaults(page)).toEqual([]);
    await page.setViewportSize({ width: 360, height: 900 });
    expect(
      await page.evaluate(() => [...document.querySelectorAll('html, main')].map((box) => box.scrollWidth)),
    ).toEqual([360, 360]);

    stage.visit.tolerate(/status of 504|net::ERR/);
    await page.route(/api\/v1\/devices/, (route) => route.abort());
    await card('shed').getByText('Unknown').waitFor();
    await page.unrouteAll();
    await card('shed').getByText('Online').waitFor();

    bridge.child.kill('SIGSTOP');
    await lamp.getByRole('button', { name: 'Off' }).click();
    await lamp
      .getByText('did not confirm it in time')
      .waitFor()
      .finally(() => bridge.child.kill('SIGCONT'));
    expect([
      emulator.stateOf('D13'),
      await lamp.getByRole('button', { name: 'On' }).getAttribute('aria-pressed'),
    ]).toEqual(['high', 'true']);

    await bridge.stop();
    await card('shed').getByText('Its bridge has stopped.').waitFor();
    expect(await page.getByRole('slider', { name: 'fan' }).isDisabled()).toBe(true);
    expect(await accessibilityFaults(page)).toEqual([]);
    await card('absent').getByRole('button', { name: 'Forget' }).click();
    await card('absent').waitFor({ state: 'detached' });

    await air.click();
    await page.locator('canvas').waitFor();
    expect(addressOf(page)).toMatchObject({
      q: 'device.id:shed device.event:reading pin:A0',
      field: 'value',
    });
  },
);
