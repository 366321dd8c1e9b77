/** How a lasting fault is told to the person who runs Lanner. */

import { type Log, messageOf } from './log.ts';

const ADVICE: [RegExp, string][] = [
  [/no space left|disk.(?:is.)?full|ENOSPC/i, 'Free some space on the disk; Lanner then goes on by itself.'],
  [/NATS did not answer/, 'If this lasts, see its log: after a failed write, NATS must be restarted.'],
  [/read-only/, 'Postgres takes no writes. Promote a standby, and name every server in --database-url.'],
  [
    /not stored (?:or forwarded )?yet/,
    'See that Postgres and a process with the store role run, or raise --stream-size.',
  ],
  [/not forwarded yet/, 'See that a process with the forward role runs.'],
];

/** What a person can do about a fault, as a sentence to append. Empty when there is only waiting. */
export function adviceFor(error: unknown): string {
  const advice = ADVICE.find(([fault]) => fault.test(messageOf(error)))?.[1];
  return advice ? ` ${advice}` : '';
}

/** Reports a lasting fault when it begins and when it ends, however often the work is retried in between. */
export class Outage {
  readonly #log: Log;
  readonly #recovered: string;
  #ongoing = false;

  constructor(log: Log, recovered: string) {
    this.#log = log;
    this.#recovered = recovered;
  }

  begin(message: string): void {
    if (!this.#ongoing) this.#log.warn(message);
    this.#ongoing = true;
  }

  end(): void {
    if (this.#ongoing) this.#log.info(this.#recovered);
    this.#ongoing = false;
  }
}
