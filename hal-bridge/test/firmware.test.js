// The firmware alone, byte by byte, on the chip's own clock.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { seeded } from '../../test/support/arbitrary-otlp.js';
import { ROOT, Sandbox } from '../../test/support/lanner.js';
import { Chip, CYCLES_PER_MS } from '../src/emulator/chip.ts';
import { flashFrom } from '../src/emulator/intel-hex.ts';
import { FIRMWARE_FILE } from '../src/firmware.ts';
import { hasTools } from './scope.js';

const HEX = readFileSync(FIRMWARE_FILE, 'ascii');

function start() {
  const output = [];
  const changes = [];
  const chip = new Chip(flashFrom(HEX), {
    onSerial: (byte) => output.push(byte),
    onPin: (pin, state) => changes.push({ pin, state, us: (chip.cycles * 1000) / CYCLES_PER_MS }),
    levelOn() {},
    voltsOn: () => 0,
  });
  /** Sends the bytes, lets that many milliseconds go by, and gives what came back. */
  const exchange = (hex, ms = 5) => {
    chip.receive(Buffer.from(hex, 'hex'));
    chip.runUntil(chip.cycles + ms * CYCLES_PER_MS);
    return Buffer.from(output.splice(0)).toString('hex');
  };
  return { chip, changes, exchange, greeting: exchange('') };
}

test.skipIf(!hasTools('avr-gcc'))('the committed .hex is what the source builds to', ({ skip }) => {
  const version = execFileSync('avr-gcc', ['-dumpversion'], { encoding: 'utf8' }).trim();
  skip(
    version !== '5.4.0' && !process.env.CI,
    `The .hex is built by Debian 12's avr-gcc 5.4.0, and this is ${version}.`,
  );
  const sandbox = new Sandbox();
  onTestFinished(() => sandbox.close());
  const built = join(sandbox.folder(), 'built.hex');
  execFileSync(process.execPath, [join(ROOT, 'hal-bridge/firmware/build.js'), built]);
  expect(readFileSync(built, 'ascii')).toBe(HEX);
});

test('it greets, drives nothing, and sleeps until it is spoken to', () => {
  const { chip, changes, greeting, exchange } = start();
  expect([greeting, changes, chip.isIdle]).toEqual(['000000', [], true]);
  expect(exchange('030000')).toBe('030101');
  exchange('050007057f' + '04000806' + '05000905dc', 30);
  expect(chip.isIdle).toBe(false);
  exchange('0500010500' + '0500010600', 30);
  expect(chip.isIdle).toBe(true);
});

test('each half of a frame is forgotten after a pause, and a frame that only dawdles is not', () => {
  const { changes, exchange } = start();
  for (const frame of ['0500020d01', '050007057f', 'ff00ff0102'])
    for (let length = 2; length < frame.length; length += 2)
      expect(exchange(frame.slice(0, length), 45) + exchange('030000')).toBe('030101');
  expect(changes).toEqual([]);
  expect(['03', '00', '00'].map((byte) => exchange(byte, 30))).toEqual(['', '', '030101']);
});

test.each([
  ['an unknown opcode', '030042'],
  ['a frame of the wrong length', '0600010d0100'],
  ["the serial port's own pin", '0500010101'],
  ['a pin that there is not', '0500011401'],
  ['a mode that there is not', '0500010d03'],
  ['PWM on a plain pin', '050007047f'],
  ['an ADC channel that there is not', '04000408'],
  ['a pulse before any servo is attached', '05000905dc'],
  ['a servo without a pulse', '04000806'],
  ['a pulse that no servo takes', '04000806050009ffff'],
  ['a probe for Firmata', 'f7f9'],
])('%s does nothing, and the next frame is served at once', (_, frames) => {
  const { changes, exchange } = start();
  expect([exchange(`${frames}030000`, 25), changes]).toEqual(['030101', []]);
});

test('after any noise and a pause, it answers a ping', () => {
  const { exchange } = start();
  const noise = fc.array(fc.oneof(fc.nat({ max: 13 }), fc.nat({ max: 255 })), { maxLength: 60 });
  for (const bytes of fc.sample(noise, seeded(25))) {
    exchange(Buffer.from(bytes).toString('hex'), 55);
    expect(exchange('030000')).toBe('030101');
  }
});

test('eight servos each keep their own pulse, and none is cut short when it is let go', () => {
  const { changes, exchange } = start();
  const pins = [2, 3, 4, 5, 6, 7, 8, 9];
  const hex = (number, digits) => number.toString(16).padStart(digits, '0');
  exchange(pins.map((pin) => `040008${hex(pin, 2)}050009${hex(pin * 280, 4)}`).join(''), 70);
  for (const pin of pins) exchange(`050001${hex(pin, 2)}00`, 7);
  for (const pin of pins) {
    const own = changes.filter((change) => change.pin === pin);
    const widths = own.flatMap(({ state, us }, index) => (state === 'high' ? own[index + 1].us - us : []));
    expect(widths.length).toBeGreaterThan(2);
    expect(widths.filter((width) => Math.abs(width - pin * 280) > 6)).toEqual([]);
    expect(own.at(-1).state).toBe('input');
  }
});

test('a damaged .hex is refused', () => {
  expect(() => flashFrom(HEX.replace(/\n:10/, '\n:11'))).toThrow('Line 2 of the firmware is not Intel HEX');
});
