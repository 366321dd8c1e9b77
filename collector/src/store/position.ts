/**
 * A position places a stream message in the order of all messages ever stored: its epoch, then its sequence
 * number. A new epoch begins whenever a stream starts its numbering over.
 */

/** A million million messages an epoch, and 8191 epochs before a position passes 2^53. */
const EPOCH_SPAN = 2 ** 40;

const POSITION_DIGITS = 14;

export function positionOf(epoch: number, sequence: number): number {
  return epoch * EPOCH_SPAN + sequence;
}

export function formatPosition(position: number): string {
  return position.toString(16).padStart(POSITION_DIGITS, '0');
}

export function parsePosition(text: string): number | undefined {
  return /^[01][\da-f]{13}$/.test(text) ? Number.parseInt(text, 16) : undefined;
}

/** A record's id: its message's position, then its index in that message. Compaction changes neither. */
export function formatId(position: number, index: number): string {
  return formatPosition(position) + index.toString(16).padStart(4, '0');
}

export function parseId(id: string): { position: number; index: number } | undefined {
  const position = parsePosition(id.slice(0, POSITION_DIGITS));
  const index = id.slice(POSITION_DIGITS);
  return position !== undefined && /^[\da-f]{4}$/.test(index)
    ? { position, index: Number.parseInt(index, 16) }
    : undefined;
}
