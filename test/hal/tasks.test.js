import { join } from 'node:path';
import { afterEach, describe, expect, test } from 'vitest';
import { TASKS } from '../../hal-bridge/src/index.ts';
import { Cable } from '../../hal-bridge/test/pty.js';
import { hasTools, measure } from '../../hal-bridge/test/scope.js';
import { COMMAND, Sandbox, until } from '../support/lanner.js';
import { SLOW } from '../support/slow.js';

const sandbox = new Sandbox();
afterEach(() => sandbox.close());

/** No instance runs there, so that no task logs to a Lanner of the developer's. */
const NOWHERE = ['--data', 'none'];

async function hal(...args) {
  const program = sandbox.lanner(['hal', ...args, ...NOWHERE]);
  return { status: await program.exited, output: program.output };
}

test('"all" runs each task without a terminal, shows the frames, and ends by itself', SLOW, async () => {
  const { status, output } = await hal(
    'all',
    '--emulate',
    '--supply',
    '4.69',
    '--pulse',
    '575-2460',
    '--travel',
    '202',
  );
  expect(status).toBe(0);
  expect(output).toMatch(
    /^\d\d:\d\d\.\d{3} tx: {2}0000: {2}03 00 00\n\d\d:\d\d\.\d{3} rx: {2}0000: {2}03 01 01$/m,
  );
  for (const part of [
    'rx:  0000:  00\n',
    'version: Arduino Nano, firmware lanner01',
    'gpio_read: D10 is 0',
    'digport: D2=1 D3=0 D4=0 D5=0 D6=0 D7=0 D8=0 D9=0 D10=0 D11=1 D12=0 D13=0',
    'tx:  0000:  05 00 02 0C 01',
    'fast_gpio: 1000 more cycles on D13',
    ' V of 4.69 V',
    '4.69 V ┤',
    'tx:  0000:  05 00 07 05 7F',
    'servo: setting to: 202',
    'tx:  0000:  05 00 09 09 9C',
    'OK   adhoc: the reply is an echo',
  ]) {
    expect(output).toContain(part);
  }
  expect(output).toMatch(/logger_off: off\n.*logger_off: on\n.*tx:/);
  expect(output).not.toMatch(/ERR|WARN/);
});

test.each([
  [['adc', '--emulate', '--pin', 'a0', '--no-trace'], 0, /^(?!.*tx:).*adc: A0 reads 0/s],
  [['--emulate'], 0, /tx: {2}0000: {2}03 00 00.*OK {3}ping: /s],
  [['--device', '/dev/no-such-port'], 1, /no-such-port does not exist/],
  [['list'], 0, /may be a board|No board is plugged in/],
  [
    ['ping', 'adc', '--device', '/dev/no-such-port'],
    1,
    /^(?:(?!ERR).)*ERR {2}\/dev\/no-such-port does not exist\. Plug[^\n]*\n$/s,
  ],
  [['flash', '--emulate'], 1, /always has Lanner's firmware/],
  [['dev'], 2, /There is no task "dev"/],
  [['verison'], 2, /Did you mean version\?/],
  [
    ['pwm', '--emulate', '--pin', 'D4'],
    2,
    /^error: "D4" is not a PWM pin\. Use D3, D5, D6, D9, D10, D11\.\n$/,
  ],
  [['adc', '--emulate', '--supply', '4,69'], 2, /--supply must be a number from 1 to 6.*decimal point/],
  [['ping', '--emulate', '--for', '1s'], 2, /--for is for watch alone/],
  [['watch', 'ping'], 2, /watch runs by itself/],
  [['watch', '--for', '10'], 2, /--for must be a duration/],
])('lanner hal %j exits with %i', async (args, status, output) => {
  expect(await hal(...args)).toEqual({ status, output: expect.stringMatching(output) });
});

test('the help names every task', async () => {
  const { output } = await hal('--help');
  expect(
    Object.keys(TASKS).filter((name) => !new RegExp(`\\b${name}\\b`).test(output.split('Tasks:')[1])),
  ).toEqual([]);
});

describe.skipIf(!hasTools('socat', 'script'))('at a terminal', () => {
  async function atTerminal(tasks) {
    const cable = await Cable.withBoard(join(sandbox.folder(), 'ttyUSB0'));
    const line = `exec "$NODE" "$COMMAND" hal ${tasks} --device "$DEVICE" ${NOWHERE.join(' ')}`;
    const env = { NODE: process.execPath, COMMAND, DEVICE: cable.path, NO_COLOR: '1', SHELL: '/bin/sh' };
    const program = sandbox.run('script', ['-qec', line, '/dev/null'], { env });
    let seen = 0;
    const when = async (text, keys) => {
      await until(() => program.output.includes(text, seen));
      seen = program.output.length;
      program.child.stdin.write(keys);
    };
    return { program, emulator: cable.emulator, when };
  }

  test('pwm and servo follow what is typed, and refuse to go too far', async () => {
    const { program, emulator, when } = await atTerminal('pwm servo');
    await when('pwm: press +, - or q to quit: ', '-120\r');
    await when('q to quit: ', '-10\r');
    await when('too low: 7 + -10 => -3', '');
    expect(Math.abs((await measure(emulator, 5)).longest - 28)).toBeLessThan(6);
    program.child.stdin.write('q\r');
    await when('servo: press', '+\r');
    await when('q to quit: ', '');
    expect(Math.abs((await measure(emulator, 6)).longest - 1575)).toBeLessThan(3);
    program.child.stdin.write('q\r');
    expect(await program.exited).toBe(0);
    await expect.poll(() => [emulator.stateOf('D5'), emulator.stateOf('D6')]).toEqual(['input', 'input']);
  });

  test('graphic redraws in place until a key is pressed, and Ctrl-C lets go of the pins and skips the rest', async () => {
    const { program, emulator, when } = await atTerminal('graphic pwm adhoc');
    await when('\x1b[12F', 'x');
    await when('pwm: press', '\x03');
    await program.exited;
    expect(program.output).toMatch(/graphic: A7 [\d.]+ V, from/);
    expect([emulator.stateOf('D5'), program.output.includes('adhoc')]).toEqual(['input', false]);
  });
});
