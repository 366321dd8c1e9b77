import { setTimeout } from 'node:timers/promises';
import { BoardError } from '../link/errors.ts';
import type { Link } from '../link/link.ts';
import type { DriverEvents, Protocol } from './driver.ts';
import { looksLikeText } from './lines.ts';
import { PING, PONG, QUIET_MS } from './pycro.ts';

export interface Wanted {
  protocol?: Protocol | undefined;
  baudRate?: number | undefined;
}

export interface Detected {
  protocol: Protocol;
  baudRate: number;
  /** What a printing sketch has said so far. */
  text: Uint8Array;
}

interface Attempt {
  baudRate: number;
  /** Whom to address. Text is listened for in any case. */
  asks: keyof typeof PROBES | undefined;
  waitMs: number;
}

/** At the other one's speed, neither of these turns into a command. The first byte for Firmata ends any such noise. */
const PROBES = { pycro: PING, firmata: Buffer.of(0xf7, 0xf9) };

/** A bootloader takes up to two seconds. StandardFirmata then blinks its version for as long again. */
const ATTEMPTS: Attempt[] = [
  { baudRate: 115_200, asks: 'pycro', waitMs: 3500 },
  { baudRate: 57_600, asks: 'firmata', waitMs: 3500 },
  { baudRate: 9600, asks: undefined, waitMs: 3000 },
];

/** When only one protocol is looked for, it gets this long. */
const ONLY_WAIT_MS = 7000;

const PROBE_INTERVAL_MS = 250;
const POLL_MS = 5;
const MAX_HEARD_BYTES = 64 * 1024;

export function firstBaudRate(wanted: Wanted): number {
  return attemptsFor(wanted)[0].baudRate;
}

function attemptsFor({ protocol, baudRate }: Wanted): Attempt[] {
  const attempts = ATTEMPTS.map((attempt) => ({ ...attempt, baudRate: baudRate ?? attempt.baudRate }));
  if (protocol === 'lines') return attempts.map((attempt) => ({ ...attempt, asks: undefined }));
  const only = attempts.find(({ asks }) => protocol && asks === protocol);
  return only ? [{ ...only, waitMs: ONLY_WAIT_MS }] : attempts;
}

/** Finds out what is on a link that was just opened at `firstBaudRate`. */
export async function detect(link: Link, wanted: Wanted, events: DriverEvents): Promise<Detected> {
  // Such a sketch may print once an hour, and there is nothing left to find out.
  if (wanted.protocol === 'lines' && wanted.baudRate)
    return { protocol: 'lines', baudRate: wanted.baudRate, text: Buffer.alloc(0) };
  const attempts = attemptsFor(wanted);
  for (const [number, attempt] of attempts.entries()) {
    if (number > 0) await link.setBaudRate(attempt.baudRate);
    const { protocol, heard } = await listen(link, attempt, wanted.protocol, events);
    // A change of speed falls in the middle of a line.
    const text = heard.subarray(number > 0 ? heard.indexOf('\n') + 1 : 0);
    if (protocol) return { protocol, baudRate: attempt.baudRate, text };
  }
  const speeds = [...new Set(attempts.map(({ baudRate }) => baudRate))].join(', ');
  throw new BoardError(
    'no_answer',
    `Nothing on ${link.name} speaks ${wanted.protocol ?? 'pycro, Firmata or text'} at ${speeds} baud. Run "lanner hal flash", or give the sketch's --protocol and --baud.`,
  );
}

async function listen(
  link: Link,
  { asks, waitMs }: Attempt,
  only: Protocol | undefined,
  { trace, ended }: DriverEvents,
): Promise<{ protocol: Protocol | undefined; heard: Buffer }> {
  let heard = Buffer.alloc(0);
  let untraced = Buffer.alloc(0);
  link.onData = (bytes) => {
    heard = Buffer.concat([heard, bytes]).subarray(-MAX_HEARD_BYTES);
    untraced = Buffer.concat([untraced, bytes]);
  };
  const traceHeard = (): void => {
    for (; untraced[0] === 0; untraced = untraced.subarray(1)) trace('rx', untraced.subarray(0, 1));
    if (untraced.length > 0) trace('rx', untraced);
    untraced = Buffer.alloc(0);
  };
  // Firmata answers with its version, 2.x.
  const isAnswered = (): boolean =>
    asks !== undefined && heard.includes(asks === 'pycro' ? PONG : Buffer.of(0xf9, 0x02));

  const deadline = performance.now() + waitMs;
  for (let askedAt = -Infinity; performance.now() < deadline && !isAnswered(); await setTimeout(POLL_MS)) {
    ended.throwIfAborted();
    if (only === 'lines' && looksLikeText(heard)) break;
    if (!asks || performance.now() - askedAt < PROBE_INTERVAL_MS) continue;
    askedAt = performance.now();
    traceHeard();
    trace('tx', PROBES[asks]);
    link.write(PROBES[asks]);
  }
  // Answers to earlier probes may still be on their way.
  const hasAnswered = isAnswered();
  if (hasAnswered) await setTimeout(QUIET_MS);
  traceHeard();
  if (hasAnswered) return { protocol: asks, heard };
  // Text counts only now, because a board that answers may first give what an earlier sketch left in a buffer.
  return { protocol: (only ?? 'lines') === 'lines' && looksLikeText(heard) ? 'lines' : undefined, heard };
}
