import { BoardError } from '../link/errors.ts';

export type DigitalPin = `D${2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10 | 11 | 12 | 13}`;
export type AnalogPin = `A${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7}`;
export type PinName = DigitalPin | AnalogPin;

/** `LED` is D13. Any case works. */
export type Pin = PinName | 'LED' | Lowercase<PinName | 'LED'>;

export type PinUse = 'digital' | 'analog' | 'pwm' | 'servo';

/** Which pins a board has for each use. */
export type Capabilities = Record<PinUse, readonly PinName[]>;

export const DIGITAL_PINS = Array.from({ length: 12 }, (_, offset) => `D${offset + 2}` as DigitalPin);
export const ANALOG_PINS = Array.from({ length: 8 }, (_, channel) => `A${channel}` as AnalogPin);

/** A6 and A7 are analog only. */
export const NANO: Capabilities = {
  digital: [...DIGITAL_PINS, ...ANALOG_PINS.slice(0, 6)],
  analog: ANALOG_PINS,
  pwm: ['D3', 'D5', 'D6', 'D9', 'D10', 'D11'],
  servo: DIGITAL_PINS,
};

export const noPins = (): Capabilities => ({ digital: [], analog: [], pwm: [], servo: [] });

const USES: Record<PinUse, string> = {
  digital: 'a digital pin',
  analog: 'an analog pin',
  pwm: 'a PWM pin',
  servo: 'a servo pin',
};

/** The pin's own name, or undefined if no board here has such a pin. */
export function pinNamed(pin: unknown): PinName | undefined {
  const name = String(pin).toUpperCase().replace(/^LED$/, 'D13');
  return [...DIGITAL_PINS, ...ANALOG_PINS].find((known) => known === name);
}

/** The pin's own name, if it is good for that use. */
export function checkPin(pin: unknown, use: PinUse, capabilities: Capabilities = NANO): PinName {
  const name = pinNamed(pin);
  if (name && capabilities[use].includes(name)) return name;
  throw new BoardError(
    'invalid',
    `${JSON.stringify(pin)} is not ${USES[use]}. Use ${listOf(capabilities[use])}.`,
  );
}

/** As the Arduino core numbers it on an ATmega328P. */
export function digitalNumberOf(pin: Pin): number {
  const name = checkPin(pin, 'digital');
  return Number(name.slice(1)) + (name.startsWith('A') ? 14 : 0);
}

export function analogChannelOf(pin: Pin): number {
  return Number(checkPin(pin, 'analog').slice(1));
}

/** `D2 to D13, A0 to A5`. */
function listOf(pins: readonly PinName[]): string {
  const runs: PinName[][] = [];
  for (const pin of pins) {
    const run = runs.at(-1);
    if (run?.at(-1) === `${pin[0]}${Number(pin.slice(1)) - 1}`) run.push(pin);
    else runs.push([pin]);
  }
  return runs.map((run) => (run.length > 3 ? `${run[0]} to ${run.at(-1)}` : run.join(', '))).join(', ');
}
