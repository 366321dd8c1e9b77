// The library against real firmware on the emulator, judged by the pins.
import { describe, expect, test } from 'vitest';
import { until } from '../../test/support/lanner.js';
import { SLOW } from '../../test/support/slow.js';
import { benchWith, measure, standardFirmata } from './scope.js';

describe.each([
  ['pycro', () => undefined, { model: 'Arduino Nano', firmware: 'lanner01' }],
  ['firmata', () => standardFirmata('nano'), { firmware: expect.stringMatching(/^StandardFirmata 2\.\d$/) }],
])('%s', (protocol, firmware, version) => {
  // One board for all of it, because StandardFirmata takes seconds to start.
  const options = protocol === 'firmata' ? SLOW : {};
  test('reads, drives and at last releases the pins, and restores modes after a reset', options, async () => {
    const { emulator, board } = await benchWith(firmware(), { supplyVolts: 4.69 });
    expect(board.info).toMatchObject({ protocol, ...version });
    expect(await board.version()).toMatchObject(version);

    for (const [pin, level] of [
      ['D12', 1],
      ['led', true],
      ['A0', 1],
      ['D12', false],
    ])
      await board.digitalWrite(pin, level);
    await board.pinMode('D7', 'pullup');
    await board.ping();
    expect(['D12', 'D13', 'A0', 'D7'].map((pin) => emulator.stateOf(pin))).toEqual([
      'low',
      'high',
      'high',
      'pullup',
    ]);
    expect([
      await board.digitalRead('D7'),
      await board.digitalRead('d2'),
      await board.digitalRead('D4'),
    ]).toEqual([1, 1, 0]);
    emulator.setLevel('D7', false);
    emulator.setLevel('D8', true);
    const levels = await board.digitalReadAll();
    expect(Object.keys(levels).filter((pin) => levels[pin])).toEqual(['D2', 'D8', 'D11', 'D13']);

    emulator.setVolts('A3', 1.25);
    emulator.setVolts('A5', 5);
    expect(await board.analogRead('A3')).toEqual({ raw: 256, volts: (256 * 4.69) / 1023 });
    board.supplyVolts = 5.1;
    expect((await board.analogRead('A5')).volts).toBeCloseTo(5.1);

    let rises = 0;
    emulator.onPin = (pin, state) => pin === 4 && state === 'high' && rises++;
    expect(await board.toggle('D4', 100)).toBeGreaterThan(0);
    expect([rises, emulator.stateOf('D4')]).toEqual([100, 'low']);

    for (const [number, duty] of [
      [3, 20],
      [5, 127],
      [6, 200],
      [9, 64],
      [10, 250],
      [11, 128],
    ]) {
      await board.pwm(`D${number}`, duty);
      await board.ping();
      const { longest, period } = await measure(emulator, number);
      expect([number, Math.abs(longest / period - duty / 255) < 0.01]).toEqual([number, true]);
    }
    await board.pwm('D5', 0);
    await board.pwm('D6', 255);
    await expect(board.servo('D8', 0)).rejects.toThrow(/PWM on D9 and the servo on D8 need the same timer/);
    for (const pin of ['D9', 'D10']) await board.pinMode(pin, 'input');
    await board.ping();
    expect([emulator.stateOf('D5'), emulator.stateOf('D6')]).toEqual(['low', 'high']);

    const hs311 = { minPulseUs: 575, maxPulseUs: 2460, travelDegrees: 202 };
    for (const [number, degrees, range, pulse] of [
      [6, 0, hs311, 575],
      [6, 202, hs311, 2460],
      [8, 45, undefined, 1008],
      [6, 101, hs311, 1518],
    ]) {
      expect(await board.servo(`D${number}`, degrees, range)).toBe(pulse);
      await board.ping();
      const { shortest, longest, period } = await measure(emulator, number, 3);
      expect(Math.max(pulse - shortest, longest - pulse)).toBeLessThan(protocol === 'pycro' ? 2 : 12);
      expect(Math.abs(period - 20_000)).toBeLessThan(50);
    }
    expect(Math.abs((await measure(emulator, 8, 2)).longest - 1008)).toBeLessThan(12);

    let resets = 0;
    board.on('reset', () => resets++);
    emulator.reset();
    await until(() => resets > 0 && emulator.stateOf('D7') === 'pullup');
    await board.digitalWrite('D12', 1);
    await board.pwm('D3', 100);
    await board.servo('D5', 90);
    await board.ping();
    expect([resets, emulator.stateOf('D12'), emulator.stateOf('D13')]).toEqual([
      1,
      'high',
      expect.not.stringMatching('high'),
    ]);

    await board.close();
    expect(['D12', 'D3', 'D5'].map((pin) => emulator.stateOf(pin))).toEqual(['input', 'input', 'input']);
    await expect(board.ping()).rejects.toMatchObject({ code: 'lost' });
  });
});

test("the Uno's StandardFirmata is found too, and has neither A7 nor ad hoc frames", SLOW, async () => {
  const { board } = await benchWith(standardFirmata('uno'), { protocol: 'firmata' });
  await expect(board.analogRead('A7')).rejects.toThrow('"A7" is not an analog pin. Use A0 to A5.');
  await expect(board.adhoc([1])).rejects.toMatchObject({ code: 'unsupported' });
  await expect(board.servo('D6', 0, { minPulseUs: 500 })).rejects.toThrow('from 544 to');
});

test('a wrong pin or value is refused with the valid range, and nothing is sent', async () => {
  const { board, sent } = await benchWith();
  for (const [call, message] of [
    [() => board.digitalWrite('D1', 1), '"D1" is not a digital pin. Use D2 to D13, A0 to A5.'],
    [() => board.digitalRead('A6'), 'is not a digital pin'],
    [() => board.digitalRead(13), '13 is not a digital pin'],
    [() => board.digitalWrite('D2', 2), 'A level must be 0, 1, false or true, but is 2.'],
    [() => board.pinMode('D2', 'out'), 'must be one of input, output, pullup, but is "out"'],
    [() => board.analogRead('D2'), 'Use A0 to A7.'],
    [() => board.pwm('D4', 1), 'Use D3, D5, D6, D9, D10, D11.'],
    [() => board.pwm('D5', 256), 'from 0 to 255, but is 256'],
    [() => board.pwm('D5', 1.5), 'a whole number'],
    [() => board.servo('D6', 181), 'from 0 to 180, but is 181'],
    [() => board.servo('D6', Number.NaN), 'but is NaN'],
    [() => board.servo('D6', 0, { minPulseUs: 2000, maxPulseUs: 1000 }), 'from 2001 to 2600'],
    [() => board.toggle('D2', 0), 'from 1 to 1000000'],
    [() => board.adhoc([256]), 'from 0 to 255'],
    [() => board.adhoc(new Uint8Array(253)), 'from 0 to 252'],
    [async () => Object.assign(board, { supplyVolts: 50 }), 'from 1 to 6'],
  ]) {
    await expect(call()).rejects.toMatchObject({
      code: 'invalid',
      message: expect.stringContaining(message),
    });
  }
  expect(sent).toEqual([]);
});

test('frames are those of the pycro client, calls made at once take turns, and the trace can be switched off', async () => {
  const { board, sent } = await benchWith();
  const longest = Uint8Array.from({ length: 252 }, (_, index) => 255 - index);
  const [, , , , , echo] = await Promise.all([
    board.ping(),
    board.pinMode('D10', 'pullup'),
    board.analogRead('A7'),
    board.pwm('D5', 127),
    board.servo('D6', 180),
    board.adhoc(longest),
  ]);
  expect(sent.slice(0, -1)).toEqual([
    '030000',
    '0500010a02',
    '04000407',
    '050007057f',
    '04000806',
    '0500090960',
  ]);
  expect([...echo]).toEqual([...longest]);
  board.trace = undefined;
  await board.ping();
  expect(sent).toHaveLength(7);
});
