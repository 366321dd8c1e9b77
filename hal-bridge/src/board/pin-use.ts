import { BoardError } from '../link/errors.ts';
import type { PinName } from '../pins/pins.ts';
import type { PinMode } from '../pins/values.ts';

export type Use = PinMode | 'pwm' | 'servo';

/** Servos need the timer that makes PWM on these two. */
const SERVO_TIMER_PINS: PinName[] = ['D9', 'D10'];

/** Their pulses take turns within 20 ms. */
const MAX_SERVOS = 8;

/** Refuses to put a pin to a use that the others' uses rule out. */
export function checkBeside(others: ReadonlyMap<PinName, Use>, pin: PinName, use: Use): void {
  const pinsWith = (wanted: Use): PinName[] =>
    [...others].flatMap(([other, its]) => (other !== pin && its === wanted ? other : []));
  const servos = use === 'servo' ? [pin, ...pinsWith('servo')] : pinsWith('servo');
  const pwm = (use === 'pwm' ? [pin] : pinsWith('pwm')).find((each) => SERVO_TIMER_PINS.includes(each));
  if (pwm && servos.length > 0 && (use === 'pwm' || use === 'servo')) {
    throw new BoardError(
      'invalid',
      `PWM on ${pwm} and the servo on ${servos[0]} need the same timer. Beside a servo, use D3, D5, D6 or D11 for PWM.`,
    );
  }
  if (servos.length > MAX_SERVOS)
    throw new BoardError(
      'invalid',
      `A board drives ${MAX_SERVOS} servos at most, so ${pin} cannot have one. Let go of another first.`,
    );
}
