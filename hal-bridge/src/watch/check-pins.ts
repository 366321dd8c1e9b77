import { checkBeside, type Use } from '../board/pin-use.ts';
import { type Capabilities, checkPin, type PinName, type PinUse } from '../pins/pins.ts';
import { checkNumber, checkServo, checkWhole, MAX_DUTY } from '../pins/values.ts';
import { isOutput, modeOf, type PinSettings } from './device-settings.ts';

const USES: Record<ReturnType<typeof modeOf>, PinUse> = {
  analog: 'analog',
  input: 'digital',
  pullup: 'digital',
  switch: 'digital',
  pwm: 'pwm',
  servo: 'servo',
};

/** The highest value that an output takes. The lowest is 0. */
export function maxOf(settings: PinSettings): number {
  if (settings.mode === 'servo') return checkServo(settings.servo ?? {}).travelDegrees;
  return settings.mode === 'pwm' ? MAX_DUTY : 1;
}

/** Throws a `BoardError` unless the board, by default a Nano, can do all this at once. Gives the pins their own names. */
export function checkPins(
  pins: PinSettings[],
  capabilities?: Capabilities,
): (PinSettings & { pin: PinName })[] {
  const uses = new Map<PinName, Use>();
  return pins.map((settings) => {
    const mode = modeOf(settings);
    const pin = checkPin(settings.pin, USES[mode], capabilities);
    if (mode === 'pwm' || mode === 'servo') {
      checkBeside(uses, pin, mode);
      uses.set(pin, mode);
    }
    const check = mode === 'servo' ? checkNumber : checkWhole;
    if (isOutput(mode)) check(`The initial value of ${pin}`, settings.initial ?? 0, 0, maxOf(settings));
    return { ...settings, pin };
  });
}
