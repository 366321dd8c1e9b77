/** What to do next about the partitions, so that they stay within the limits and hold little dead space. */

import { DEFAULT_MAX_AGE_MS } from '../limits.ts';
import { type Limits, partitionBytes, type Span } from '../store/partitions.ts';

/** As the user has set them. Undefined is the default, and Infinity none. */
export interface ChosenLimits {
  maxAgeMs: number | undefined;
  maxBytes: number | undefined;
}

export interface Partition extends Span {
  id: number;
  place: number;
  state: 'open' | 'closed' | 'dropping';
  /** Its files, with their indexes. */
  bytes: number;
  /** Since its newest arrival, and since any change to its blocks. */
  ageMs: number;
  quietMs: number;
  isPacked: boolean;
  isSpared: boolean;
}

export type Step = { partition: Partition } & (
  | { kind: 'drop' }
  | { kind: 'expire'; cause: 'age' | 'size' }
  | { kind: 'shorten'; keptBytes: number }
  | { kind: 'pack' }
);

/** By then the compactor has merged the last small blocks of a service that fell silent. */
const QUIET_MS = 13_000;

/** What is kept of a partition that is too large to go whole fills the limit to here. */
const FILL = 0.85;

export function limitsOf({ maxAgeMs, maxBytes }: ChosenLimits, defaultMaxBytes: number): Limits {
  return { maxAgeMs: maxAgeMs ?? DEFAULT_MAX_AGE_MS, maxBytes: maxBytes ?? defaultMaxBytes };
}

/** `partitions` are oldest first. `otherBytes` is the size of Lanner's other tables. */
export function nextStep(
  partitions: Partition[],
  otherBytes: number,
  chosen: ChosenLimits,
  defaultMaxBytes: number,
): Step | undefined {
  const dropping = partitions.find(({ state }) => state === 'dropping');
  if (dropping) return { kind: 'drop', partition: dropping };
  const limits = limitsOf(chosen, defaultMaxBytes);
  const subjectTo = (limit: number | undefined) => partitions.filter(({ isSpared }) => !isSpared || limit);

  const expired = subjectTo(chosen.maxAgeMs).find(({ ageMs }) => ageMs > limits.maxAgeMs);
  if (expired) return { kind: 'expire', cause: 'age', partition: expired };

  const counted = subjectTo(chosen.maxBytes);
  const total = counted.reduce((sum, { bytes }) => sum + bytes, 0);
  // Checkpoints never expire. However many there are, they do not push out all logs.
  const room = Math.max(limits.maxBytes - otherBytes, limits.maxBytes / 2);
  if (total > room) {
    const [oldest] = counted;
    // One that has just been copied must lose a good part, or a wrong estimate would have it copied for ever.
    const keptBytes = Math.min(
      FILL * room - (total - oldest.bytes),
      oldest.bytes * (oldest.isPacked ? 0.6 : 1),
    );
    const isLarge = oldest.bytes > 2 * partitionBytes(limits, total) && keptBytes > room / 10;
    return isLarge
      ? { kind: 'shorten', keptBytes, partition: oldest }
      : { kind: 'expire', cause: 'size', partition: oldest };
  }

  const loose = partitions.find(({ isPacked, quietMs }) => !isPacked && quietMs > QUIET_MS);
  return loose && { kind: 'pack', partition: loose };
}
