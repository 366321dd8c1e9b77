// `lanner hal watch` as a process of its own, between boards on real serial ports and a real Lanner.
import { readdirSync, readFileSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Cable } from '../../hal-bridge/test/pty.js';
import { hasTools, measure } from '../../hal-bridge/test/scope.js';
import { lannerUnderTest, until } from '../support/lanner.js';
import { portThatStaysFree } from '../support/ports.js';
import { SLOW } from '../support/slow.js';

const { lanner, sandbox } = lannerUnderTest();

function watch(devices, args = ['--data', lanner.data]) {
  const cwd = sandbox.folder();
  if (devices) writeFileSync(join(cwd, 'devices.cfg'), devices);
  return sandbox.lanner(['hal', 'watch', ...args], { cwd });
}

const newPath = () => join(sandbox.folder(), 'ttyUSB0');
const deviceCalled = async (id, from = lanner) =>
  (await from.api('devices')).devices.find((device) => device.id === id);
const recordsOf = (id, q) => lanner.records(`device.id:${id} ${q}`);
const eventsOf = async (id) =>
  (await recordsOf(id, '-device.event:reading')).map(({ attributes }) => attributes['device.event']);
const firstOf = (id, q) => until(async () => (await recordsOf(id, q))[0]);

async function command(json, to = lanner) {
  const response = await to.get(
    'devices/commands',
    {},
    {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(json),
    },
  );
  const { confirmed, error } = await response.json();
  return confirmed ?? `${response.status} ${error.code}: ${error.message}`;
}

test('with no file it samples the analog pins of the emulated board, which is a resource, and ends by itself', async () => {
  const bridge = watch(undefined, [
    '--emulate',
    '--for',
    '2500ms',
    '--rate',
    '4',
    '--supply',
    '4.5',
    '--url',
    lanner.url,
  ]);
  expect(await bridge.exited).toBe(0);
  await lanner.stored();
  const readings = await recordsOf('emulated', 'pin:A7');
  expect(new Set(readings.map(({ attributes }) => attributes.value)).size).toBeGreaterThan(1);
  for (const { attributes } of readings)
    expect(attributes.volts).toBeCloseTo((attributes.value * 4.5) / 1023, 3);
  expect(readings[0]).toMatchObject({
    service: 'hal-bridge',
    resource: { 'device.id': 'emulated', 'device.model.name': 'Arduino Nano', 'device.firmware': 'lanner01' },
  });
  expect((await lanner.api('count', { q: 'device.id:emulated pin:*', by: 'pin' })).groups).toHaveLength(8);
  expect(await eventsOf('emulated')).toEqual(['connected', 'stopped']);
  expect(await deviceCalled('emulated')).toMatchObject({ online: false, problem: 'Its bridge has stopped.' });
  expect(bridge.output).not.toContain('pin=A7');
});

test('a board that never turns up is named once, and fails a watch that has an end', SLOW, async () => {
  const path = newPath();
  const bridge = watch(undefined, ['--device', path, '--for', '2500ms', '--url', lanner.url]);
  expect(await bridge.exited).toBe(1);
  expect(bridge.output.match(/does not exist\. Plug the board in/g)).toHaveLength(1);
});

describe.skipIf(!hasTools('socat'))('on serial ports', () => {
  test('an unknown board is detected and only read', async () => {
    const cable = await Cable.withBoard(newPath());
    const changes = [];
    cable.emulator.onPin = (...change) => changes.push(change);
    const bridge = watch(undefined, ['--device', cable.path, '--data', lanner.data]);
    await firstOf('*-ttyUSB0', 'pin:A7');
    const sockets = readdirSync(`/proc/${bridge.child.pid}/fd`).flatMap((fd) => {
      try {
        return /socket:\[(\d+)/.exec(readlinkSync(`/proc/${bridge.child.pid}/fd/${fd}`))?.[1] ?? [];
      } catch {
        return [];
      }
    });
    const table = ['tcp', 'tcp6'].flatMap((kind) => readFileSync(`/proc/net/${kind}`, 'utf8').split('\n'));
    const states = table
      .map((row) => row.trim().split(/\s+/))
      .filter((row) => sockets.includes(row[9]))
      .map((row) => row[3]);
    // Established, and none listening.
    expect(new Set(states)).toEqual(new Set(['01']));
    expect(await bridge.stop('SIGINT')).toBe(0);
    expect(changes).toEqual([]);
  });

  test(
    'pins have names, scales, thresholds and report on change; a reset and an unplugging are logged and mended',
    SLOW,
    async () => {
      const path = newPath();
      let cable = await Cable.withBoard(path);
      cable.emulator.setVolts('A0', 0.75);
      watch(`[shed]\nport = ${path}\nrate = 20
[shed.A0]\nname = air\nscale = 100\noffset = -50\nunit = °C\non_change = 1\nabove = 30
[shed.d7]\nname = door\nmode = pullup\non_change = yes
[shed.D12]\nmode = switch\ninitial = on
[shed.LED]\nmode = switch`);
      const valuesOf = async (name) =>
        (await recordsOf('shed', `name:${name} device.event:reading`)).map(
          ({ attributes }) => attributes.value,
        );
      expect(await firstOf('shed', 'name:air')).toMatchObject({
        body: 'air 24.7801 °C',
        attributes: { pin: 'A0', value: 24.7801, unit: '°C', volts: 0.7478, raw: 153 },
      });
      cable.emulator.setVolts('A0', 0.755);
      cable.emulator.setLevel('D7', false);
      await expect.poll(() => valuesOf('door')).toEqual([1, 0]);
      cable.emulator.setVolts('A0', 0.9);
      expect(await firstOf('shed', 'level:warn')).toMatchObject({
        body: 'shed: air is 39.9316 °C, above 30 °C',
        attributes: { threshold: 30 },
      });
      cable.emulator.setVolts('A0', 0.75);
      await firstOf('shed', '"within its bounds"');
      await expect.poll(() => valuesOf('air')).toEqual([24.7801, 39.9316, 24.7801]);

      const statesOn = ({ emulator }) => ['D7', 'D12', 'D13'].map((pin) => emulator.stateOf(pin));
      expect(await command({ device: 'shed', pin: 'led', value: 1 })).toBe(true);
      expect(statesOn(cable)).toEqual(['pullup', 'high', 'high']);
      cable.emulator.reset();
      await expect.poll(() => statesOn(cable)).toEqual(['pullup', 'high', 'input']);

      await cable.unplug();
      await expect
        .poll(() => deviceCalled('shed'))
        .toMatchObject({ online: false, problem: expect.stringContaining('does not exist') });
      expect(await command({ device: 'shed', pin: 'D13', value: 1 })).toMatch(/^409 device_offline/);
      cable = await Cable.withBoard(path);
      await expect.poll(() => deviceCalled('shed')).toMatchObject({ online: true });
      await expect.poll(() => statesOn(cable)).toEqual(['pullup', 'high', 'input']);

      // Now it goes with no sign at all from the system.
      const { onData } = cable;
      cable.onData = () => {};
      await firstOf('shed', '"stopped answering"');
      cable.onData = onData;
      await expect
        .poll(() => eventsOf('shed'))
        .toEqual(
          'connected threshold threshold command reset lost unavailable connected lost connected'.split(' '),
        );
    },
  );

  test("a sketch's lines become records with numbers, and half lines around an unplugging are not joined", async () => {
    const path = newPath();
    let cable = await Cable.plug(path);
    watch(
      `[sketch]\nport = ${path}\nprotocol = lines\nbaud = 9600\n[sketch.mv]\nname = volts\nscale = 0.001\nbelow = 1`,
    );
    const connections = async () =>
      (await eventsOf('sketch')).filter((event) => event === 'connected').length;
    await until(async () => (await connections()) === 1);
    for (const byte of Buffer.from('t=21°C\r\n'))
      await new Promise((resolve) => cable.socat.stdin.write(Buffer.of(byte), () => setTimeout(resolve, 5)));
    cable.write('{"mv":900,"device.event":"x"}\nERROR: no sensor\nt=2');
    await firstOf('sketch', 'level:error');
    await cable.unplug();
    await firstOf('sketch', 'device.event:lost');
    cable = await Cable.plug(path);
    await until(async () => (await connections()) === 2);
    cable.write('2\nend\n');
    await firstOf('sketch', 'body:end');
    const records = await recordsOf('sketch', 'device.event:reading');
    expect(records.map(({ body, attributes: { 'device.event': _, ...others } }) => [body, others])).toEqual([
      ['t=21°C', { t: 21 }],
      ['{"mv":900,"device.event":"x"}', { volts: 0.9, 'sketch.device.event': 'x' }],
      ['ERROR: no sensor', {}],
      ['2', { value: 2 }],
      ['end', {}],
    ]);
    await expect
      .poll(async () => (await deviceCalled('sketch')).pins)
      .toMatchObject([{ pin: 't', unit: '°C', value: 21 }, { name: 'volts', alarm: 'below' }, {}]);
    expect(cable.received).toHaveLength(0);
  });

  test('a command drives a declared output, through any process, and is confirmed, logged and never done late', async () => {
    const cable = await Cable.withBoard(newPath());
    const { emulator } = cable;
    const bridge =
      watch(`[arm]\nport = ${cable.path}\n[arm.D4]\nmode = switch\n[arm.D5]\nmode = pwm\nname = fan
[arm.D6]\nmode = servo\npulse = 575-2460\ntravel = 202\n[other]\nemulate = yes\npins = A7`);
    const otherApi = await sandbox.up({ args: [...lanner.serverFlags, '--roles', 'api'] });
    await until(async () => (await deviceCalled('arm'))?.online && (await deviceCalled('other'))?.online);
    expect(['D4', 'D5', 'D6'].map((pin) => emulator.stateOf(pin))).toEqual(['input', 'input', 'input']);

    expect(await command({ device: 'arm', pin: 'fan', value: 64 }, otherApi)).toBe(true);
    expect(Math.abs((await measure(emulator, 5)).longest - 256)).toBeLessThan(6);
    expect(await command({ device: 'arm', pin: 'D6', value: 202 })).toBe(true);
    expect(Math.abs((await measure(emulator, 6)).longest - 2460)).toBeLessThan(3);
    expect((await deviceCalled('arm')).pins.map(({ value }) => value)).toEqual([null, 64, 202]);
    expect(await firstOf('arm', 'name:fan')).toMatchObject({
      body: 'arm: fan set to 64',
      attributes: { 'command.outcome': 'confirmed' },
    });

    for (const [wrong, answer] of [
      [{ pin: 'D7' }, /^400 .*not declared as an output\. These are: D4, D5, D6\./],
      [{ device: 'other', pin: 'A7' }, /^400 .*These are: none/],
      [{ value: 2 }, /^400 .*from 0 to 1/],
      [{ value: '1' }, /^400 invalid_body: value/],
      [{ device: 'nobody' }, /^404/],
    ]) {
      expect(await command({ device: 'arm', pin: 'D4', value: 1, ...wrong })).toMatch(answer);
    }
    const fromAForm = { method: 'POST', body: JSON.stringify({ device: 'arm', pin: 'D4', value: 1 }) };
    expect((await lanner.get('devices/commands', {}, fromAForm)).status).toBe(415);

    bridge.child.kill('SIGSTOP');
    const late = await command({ device: 'arm', pin: 'D4', value: 1 }).finally(() =>
      bridge.child.kill('SIGCONT'),
    );
    expect(late).toMatch(/^504 command_timeout/);
    await firstOf('arm', 'command.outcome:timeout');
    await firstOf('arm', '"came too late"');
    expect(emulator.stateOf('D4')).toBe('input');

    expect(await bridge.stop()).toBe(0);
    expect(['D5', 'D6'].map((pin) => emulator.stateOf(pin))).toEqual(['input', 'input']);
  });

  test(
    'readings taken while Lanner is away are printed, and stored once it is back; commands work again',
    SLOW,
    async () => {
      const cable = await Cable.plug(newPath());
      const settings = { data: sandbox.folder(), args: ['--port', await portThatStaysFree()] };
      const first = await sandbox.up(settings);
      const bridge = watch(
        `[n]\nport = ${cable.path}\nprotocol = lines\nbaud = 9600\n[e]\nemulate = on\n[e.D4]\nmode = switch`,
        ['--url', first.url],
      );
      await until(async () => (await deviceCalled('n', first))?.online);
      cable.write('n=1\n');
      await until(() => first.count('n:1'));
      await first.stop('SIGKILL');
      cable.write('n=2\nn=3\n');
      await until(() => bridge.output.includes('n=3'));
      const second = await sandbox.up(settings);
      await expect
        .poll(async () => (await second.records('n:*')).map(({ attributes }) => attributes.n))
        .toEqual([1, 2, 3]);
      await expect.poll(() => command({ device: 'e', pin: 'D4', value: 1 }, second)).toBe(true);
    },
  );
});
