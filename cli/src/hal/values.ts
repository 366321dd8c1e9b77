/** The kinds of value that flags and the devices file share. */

import { PROTOCOLS } from '@lanner/hal-bridge';
import { type Kind, numberFrom, oneOf } from '../settings/kinds.ts';
import { parseDuration } from '../settings/values.ts';

export const TEXT: Kind<string> = { expected: 'text', parse: (text) => text };
export const PROTOCOL = oneOf(PROTOCOLS);
export const SUPPLY = numberFrom(1, 6);
export const RATE = numberFrom(0.00001, 1000);
export const TRAVEL = numberFrom(1, 3600);

export const BAUD: Kind<number> = {
  expected: 'a speed such as 9600 or 115200',
  parse: (text) => (/^\d+$/.test(text) ? numberFrom(300, 4_000_000).parse(text) : undefined),
};

export const DURATION: Kind<number> = {
  expected: 'a duration of up to 24d, such as 500ms, 30s or 2h',
  parse: (text) => parseDuration(text, 1),
};

export const PULSE: Kind<{ minPulseUs: number; maxPulseUs: number }> = {
  expected: 'the shortest and the longest pulse in µs, such as 575-2460',
  parse(text) {
    const [, min, max] = /^(\d+)(?: *[-–] *| +)(\d+)$/.exec(text) ?? [];
    return max ? { minPulseUs: Number(min), maxPulseUs: Number(max) } : undefined;
  },
};
