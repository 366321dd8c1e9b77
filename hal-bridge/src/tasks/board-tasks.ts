import { setTimeout } from 'node:timers/promises';
import type { PinUse } from '../pins/pins.ts';
import { MAX_DUTY } from '../pins/values.ts';
import { adjust, SERVO_MOVE_MS } from './adjust.ts';
import { type Bench, untraced } from './bench.ts';
import { graphic } from './graphic.ts';

export interface BoardTask {
  description: string;
  /** What `--pin` must be good for. */
  use?: PinUse;
  /** False is a failure. */
  run(bench: Bench): Promise<unknown>;
}

const BLINKS = 3;
const BLINK_MS = 200;
const FAST_CYCLES = 1000;

export const BOARD_TASKS: Record<string, BoardTask> = {
  ping: {
    description: 'ping the board twice',
    async run({ board, log }) {
      for (const _ of [1, 2]) log.ok(`ping: ${(await board.ping()).toFixed(1)} ms`);
    },
  },
  version: {
    description: "show the board and its firmware's version",
    async run({ board, log }) {
      const { model, firmware } = await board.version();
      log.info(`version: ${model}, firmware ${firmware}`);
    },
  },
  gpio_read: {
    description: 'read a digital pin (D10)',
    use: 'digital',
    async run({ board, log, pin = 'D10' }) {
      await board.pinMode(pin, 'input');
      log.info(`gpio_read: ${pin} is ${await board.digitalRead(pin)}`);
    },
  },
  digport: {
    description: 'read all digital pins',
    async run({ board, log }) {
      const levels = Object.entries(await board.digitalReadAll());
      log.info(`digport: ${levels.map(([pin, level]) => `${pin}=${level}`).join(' ')}`);
    },
  },
  gpio_write: {
    description: 'blink an LED on a digital pin (D12)',
    use: 'digital',
    async run({ board, log, pin = 'D12' }) {
      for (let step = 1; step <= 2 * BLINKS; step++) {
        log.info(`gpio_write: ${pin} to ${step % 2}`);
        await board.digitalWrite(pin, step % 2 === 1);
        await setTimeout(BLINK_MS);
      }
    },
  },
  fast_gpio: {
    description: 'toggle a pin as fast as the port allows (D13, the LED)',
    use: 'digital',
    async run({ board, log, pin = 'D13' }) {
      await board.toggle(pin, 1);
      const hertz = await untraced(board, () => board.toggle(pin, FAST_CYCLES));
      log.info(`fast_gpio: ${FAST_CYCLES} more cycles on ${pin}, at ${Math.round(hertz)} Hz`);
    },
  },
  adc: {
    description: 'read the voltage on an analog pin (A7)',
    use: 'analog',
    async run({ board, log, pin = 'A7' }) {
      const { raw, volts } = await board.analogRead(pin);
      log.info(`adc: ${pin} reads ${raw}, which is ${volts.toFixed(3)} V of ${board.supplyVolts} V`);
    },
  },
  graphic: { description: 'plot an analog pin live (A7)', use: 'analog', run: graphic },
  logger_off: {
    description: 'ping with the frame trace off, and then on again',
    async run({ board, log }) {
      log.info('logger_off: off');
      await untraced(board, () => board.ping());
      log.info('logger_off: on');
      await board.ping();
    },
  },
  pwm: {
    description: 'set the duty of PWM, from 0 to 255 (D5)',
    use: 'pwm',
    async run(bench) {
      const { board, pin = 'D5' } = bench;
      await adjust(bench, { name: 'pwm', max: MAX_DUTY, set: (duty) => board.pwm(pin, duty) });
      await board.pinMode(pin, 'input');
    },
  },
  servo: {
    description: 'turn a servo, in degrees (D6)',
    use: 'servo',
    async run(bench) {
      const { board, pin = 'D6', servo } = bench;
      await adjust(bench, {
        name: 'servo',
        max: servo.travelDegrees,
        set: (angle) => board.servo(pin, angle, servo),
      });
      await setTimeout(SERVO_MOVE_MS);
      await board.pinMode(pin, 'input');
    },
  },
  adhoc: {
    description: 'send an ad hoc frame, which the firmware echoes',
    async run({ board, log }) {
      const sent = Buffer.of(0x01, 0x02, 0x03);
      const isEcho = sent.equals(await board.adhoc(sent));
      log.check(isEcho, `adhoc: the reply is ${isEcho ? 'an' : 'no'} echo`);
      return isEcho;
    },
  },
};
