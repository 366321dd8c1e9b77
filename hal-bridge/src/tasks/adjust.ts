import { setTimeout } from 'node:timers/promises';
import type { Bench } from './bench.ts';
import { hasTerminal, prompt } from './terminal.ts';

export interface Knob {
  name: string;
  max: number;
  set(value: number): Promise<unknown>;
}

/** What a bare + or - adds. */
const STEP = 10;

/** Long enough for a servo to get there. */
export const SERVO_MOVE_MS = 400;

/** Lets a person at the terminal move a value up and down from the middle. Without one, it goes through the range. */
export async function adjust({ log, stopping }: Bench, { name, max, set }: Knob): Promise<void> {
  let value = Math.floor(max / 2);
  const moveTo = async (next: number): Promise<void> => {
    log.info(`${name}: setting to: ${next}`);
    await set(next);
    value = next;
  };
  await moveTo(value);
  if (!hasTerminal()) {
    for (const next of [0, max, value]) {
      await setTimeout(SERVO_MOVE_MS);
      if (!stopping.aborted) await moveTo(next);
    }
    return;
  }
  while (!stopping.aborted) {
    await log.flush();
    const answer = (await prompt(`${name}: press +, - or q to quit: `, stopping))?.trim().toLowerCase();
    if (answer === undefined || answer === 'q') return;
    const change = /^[+-]?\d{1,9}$/.test(answer) ? Number(answer) : { '+': STEP, '-': -STEP }[answer];
    if (typeof change !== 'number') log.warn(`${name}: enter a number to add, such as +20 or -5, or q`);
    else if (value + change >= 0 && value + change <= max) await moveTo(value + change);
    else
      log.warn(
        `${name}: new val is too ${change < 0 ? 'low' : 'high'}: ${value} + ${change} => ${value + change}`,
      );
  }
}
