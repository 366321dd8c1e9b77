import { GUESS_BURST, GUESS_INTERVAL_MS, MAX_GUESSERS } from '../../limits.ts';

interface Guesser {
  /** When the last of its wrong guesses is paid off. */
  clearAt: number;
  /** The digests of tokens that it has had an answer for. Trying one again teaches it nothing. */
  tried: Set<string>;
}

/**
 * Slows down guessing, for each address. Only new tokens count, so a sender with an outdated one neither locks
 * itself out nor the others at its address.
 */
export class Guesses {
  readonly #guessers = new Map<string, Guesser>();

  /** How long this address must wait before it may learn whether this token is right. */
  waitMs(address: string, digest: string, now = performance.now()): number {
    const guesser = this.#guessers.get(networkOf(address));
    if (!guesser || guesser.tried.has(digest)) return 0;
    return Math.max(0, guesser.clearAt - now - (GUESS_BURST - 1) * GUESS_INTERVAL_MS);
  }

  note(address: string, digest: string, isRight: boolean, now = performance.now()): void {
    const network = networkOf(address);
    const guesser = this.#guessers.get(network) ?? { clearAt: now, tried: new Set() };
    if (!isRight && !guesser.tried.has(digest))
      guesser.clearAt = Math.max(guesser.clearAt, now) + GUESS_INTERVAL_MS;
    // Both are kept in the order of their last use.
    guesser.tried.delete(digest);
    this.#guessers.delete(network);
    dropOldest(guesser.tried.add(digest), 2 * GUESS_BURST);
    dropOldest(this.#guessers.set(network, guesser), MAX_GUESSERS);
  }
}

function dropOldest(entries: Set<string> | Map<string, unknown>, most: number): void {
  if (entries.size > most) entries.delete(entries.keys().next().value ?? '');
}

/** Whoever has one IPv6 address has its whole /64. */
function networkOf(address: string): string {
  if (address.includes('.') || !address.includes(':')) return address.replace(/^::ffff:/i, '');
  const [head, tail = []] = address.split('::').map((part) => part.split(':').filter(Boolean));
  const zeros = Array<string>(Math.max(0, 8 - head.length - tail.length)).fill('0');
  return [...head, ...zeros, ...tail].slice(0, 4).join(':');
}
