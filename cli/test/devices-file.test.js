import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test } from 'vitest';
import { Sandbox } from '../../test/support/lanner.js';
import { readDevicesFile } from '../src/hal/devices-file.ts';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

function read(text, name = 'devices.cfg') {
  const path = join(sandbox.folder(), name);
  writeFileSync(path, text);
  return readDevicesFile(path);
}

const manual = readFileSync(new URL('../../docs/guides/devices.md', import.meta.url), 'utf8');
const example = (language) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(manual)[1];

test("the manual's example is the same as .cfg, as TOML, and as Windows saves it", async () => {
  const devices = await read(example('ini'));
  expect(devices).toMatchObject([
    {
      id: 'greenhouse',
      path: '/dev/ttyUSB0',
      supplyVolts: 4.69,
      pins: [
        { pin: 'A0', name: 'air', scale: 100, offset: -50, unit: '°C', rate: 0.1, above: 35 },
        { pin: 'D2', mode: 'pullup', onChange: 0 },
        { pin: 'D5', mode: 'pwm' },
      ],
    },
  ]);
  expect(await read(example('toml'), 'devices.toml')).toEqual(devices);
  expect(await read(Buffer.from(`\uFEFF${example('ini').replaceAll('\n', '\r\n')}`, 'utf16le'))).toEqual(
    devices,
  );
});

test.each([
  ['[a]\npins = a0, LED', { pins: [{ pin: 'A0' }, { pin: 'D13' }] }],
  ['[a]\npins = A0\n[a.a0]\noffset = −5', { pins: [{ pin: 'A0', offset: -5 }] }],
  ['[a.A0]\non_change = off\nname =', { pins: [{ onChange: undefined, name: undefined }] }],
  [
    '[a.D6]\nmode = Servo\npulse = 575 2460\ninitial = 12.5',
    { pins: [{ servo: { maxPulseUs: 2460 }, initial: 12.5 }] },
  ],
  ['[a]\nprotocol = lines\nsilence = 1m\n[a.a0]\nunit = m', { silenceMs: 60_000, pins: [{ pin: 'a0' }] }],
])('%j gives %j', async (text, expected) => {
  expect(await read(text)).toMatchObject([expected]);
});

test.each([
  ['', 'names no board'],
  ['port = COM3', /^port in .* is outside any board's section/],
  ['[a]\nprot = COM3', /^prot of \[a] in .*devices\.cfg is not a setting\. Did you mean port\?/],
  ['[a]\nport = COM3\n[b]\nport = COM3', 'may be one board'],
  ['[a]\nport = COM3\n[b]', 'may be one board'],
  ['[a]\nrate = 2\nevery = 1s', 'both rate and every'],
  ['[a]\nrate = 0', 'must be a number from'],
  ['[a.A0]\nscale = 0,5', 'Write a decimal point'],
  ['[a.A8]', /"A8" is not an analog pin\. Use A0 to A7\. For the values that a sketch prints/],
  ['[a.D4]\nmode = pwm', 'is not a PWM pin'],
  ['[a.A7]\nmode = switch', 'is not a digital pin'],
  ['[a.D13]\n[a.led]', 'describes D13 a second time'],
  ['[a.D9]\nmode = pwm\n[a.D4]\nmode = servo', 'need the same timer'],
  ['[a.D5]\nmode = pwm\ninitial = 300', 'from 0 to 255'],
  ['[a.D5]\ninitial = 1', 'does not go with an input'],
  ['[a.D5]\nmode = switch\nscale = 2', 'does not go with mode switch'],
  ['[a.D5]\nmode = servo\npulse = 100-200', 'from 400 to'],
  ['[a.A0]\nabove = 1\nbelow = 2', 'must be less than above'],
  [Buffer.from('[a.A0]\nunit = °C', 'latin1'), 'Save the file as UTF-8'],
])('mistake %# is an error that names it', async (text, message) => {
  await expect(read(text)).rejects.toThrow(message);
});
