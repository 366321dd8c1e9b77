import { BoardError } from '../link/errors.ts';

export type Level = 0 | 1;

export const PIN_MODES = ['input', 'output', 'pullup'] as const;
export type PinMode = (typeof PIN_MODES)[number];

/** A servo's data sheet gives these. */
export interface ServoRange {
  /** The pulse at 0 degrees. */
  minPulseUs: number;
  /** The pulse at `travelDegrees`. */
  maxPulseUs: number;
  travelDegrees: number;
}

/** Those of the Arduino Servo library. */
export const DEFAULT_SERVO: ServoRange = { minPulseUs: 544, maxPulseUs: 2400, travelDegrees: 180 };

export const MAX_DUTY = 255;
export const MIN_PULSE_US = 400;
export const MAX_PULSE_US = 2600;

function invalid(what: string, expected: string, value: unknown): BoardError {
  const shown = typeof value === 'string' ? JSON.stringify(value) : String(value);
  return new BoardError('invalid', `${what} must be ${expected}, but is ${shown}.`);
}

export function checkNumber(what: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw invalid(what, `a number from ${min} to ${max}`, value);
}

export function checkWhole(what: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  throw invalid(what, `a whole number from ${min} to ${max}`, value);
}

export function checkChoice<Choice extends string>(
  what: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  const choice = choices.find((each) => each === value);
  if (choice) return choice;
  throw invalid(what, `one of ${choices.join(', ')}`, value);
}

export function checkLevel(value: unknown): Level {
  if (value === 0 || value === false) return 0;
  if (value === 1 || value === true) return 1;
  throw invalid('A level', '0, 1, false or true', value);
}

export function checkSupply(volts: unknown): number {
  return checkNumber('The supply voltage', volts, 1, 6);
}

export function checkServo(given: Partial<ServoRange>, shortestUs: number = MIN_PULSE_US): ServoRange {
  const { minPulseUs = DEFAULT_SERVO.minPulseUs, maxPulseUs = DEFAULT_SERVO.maxPulseUs } = given;
  return {
    minPulseUs: checkWhole('The shortest pulse, in µs,', minPulseUs, shortestUs, MAX_PULSE_US - 1),
    maxPulseUs: checkWhole('The longest pulse, in µs,', maxPulseUs, minPulseUs + 1, MAX_PULSE_US),
    travelDegrees: checkNumber(
      'The travel, in degrees,',
      given.travelDegrees ?? DEFAULT_SERVO.travelDegrees,
      1,
      3600,
    ),
  };
}

export function pulseFor(degrees: unknown, { minPulseUs, maxPulseUs, travelDegrees }: ServoRange): number {
  const share = checkNumber('The angle, in degrees,', degrees, 0, travelDegrees) / travelDegrees;
  return Math.round(minPulseUs + share * (maxPulseUs - minPulseUs));
}
