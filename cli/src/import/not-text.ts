import { utf16In } from './decoder.ts';

/** A source that is no log at all. */
export class NotTextError extends Error {}

const PACKED: [RegExp, string][] = [
  [/^504b0304/, 'a zip archive'],
  [/^28b52ffd/, 'packed with zstd'],
  [/^425a68..314159/, 'packed with bzip2'],
  [/^fd377a585a/, 'packed with xz'],
];

/** Why these first bytes are no log, if they are not. */
export function whyNotText(head: Buffer): string | undefined {
  const packed = PACKED.find(([magic]) => magic.test(head.toString('hex', 0, 8)))?.[1];
  if (packed) return `it is ${packed}. Unpack it first`;
  if (head.toString('latin1', 257, 262) === 'ustar') return 'it is a tar archive. Unpack it first';
  if (utf16In(head)) return undefined;
  const sample = head.subarray(Math.max(0, head.findIndex(Boolean))).subarray(0, 4096);
  const controls = sample.filter((byte) => byte < 7 || (byte > 13 && byte < 27)).length;
  return sample.some(Boolean) && controls > 4 + sample.length / 30 ? 'it is not text' : undefined;
}
