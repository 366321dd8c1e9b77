import { isUtf8 } from 'node:buffer';

/** Windows-1252 from 0x80 to 0x9F. Some releases of Node take that name for Latin-1, which has controls there. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** In text read as Latin-1: a run of sound UTF-8 sequences, or else one stray byte. */
const NOT_ASCII =
  /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3})+)|[\x80-\xff]/g;

/** Turns a source's bytes into text. Without a name for its encoding, the first bytes tell it. */
export class Decoder {
  /** Whether some bytes were no UTF-8, and were taken for Windows-1252. */
  hasGuessed = false;
  readonly #given: InstanceType<typeof TextDecoder> | undefined;
  #carried = Buffer.alloc(0);

  constructor(head: Buffer, encoding: string | undefined) {
    const label = utf16In(head) ?? encoding;
    const decoder = label ? new TextDecoder(label) : undefined;
    this.#given = decoder?.encoding === 'windows-1252' ? undefined : decoder;
  }

  decode(piece: Buffer, isLast = false): string {
    if (this.#given) return this.#given.decode(piece, { stream: !isLast });
    const all = this.#carried.length > 0 ? Buffer.concat([this.#carried, piece]) : piece;
    const end = all.length - (isLast ? 0 : unfinishedBytes(all));
    this.#carried = Buffer.from(all.subarray(end));
    const bytes = all.subarray(0, end);
    if (isUtf8(bytes)) return bytes.toString();
    this.hasGuessed = true;
    return bytes.toString('latin1').replace(NOT_ASCII, (found, sound) => {
      const original = sound && Buffer.from(found, 'latin1');
      if (original && isUtf8(original)) return original.toString();
      return found.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252[byte.charCodeAt(0) - 0x80]);
    });
  }
}

/** By its byte-order mark, or by the NUL that UTF-16 has beside each ASCII character. */
export function utf16In(head: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  const sample = head.subarray(0, 2000);
  const [even, odd] = [0, 1].map((side) => sample.filter((byte, at) => byte === 0 && at % 2 === side).length);
  if (
    Math.max(even, odd) < sample.length / 6 ||
    Math.min(even, odd) > Math.max(even, odd) / 8 ||
    sample.length < 4
  )
    return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function unfinishedBytes(bytes: Buffer): number {
  for (let back = 1; back <= 3 && back <= bytes.length; back++) {
    const byte = bytes[bytes.length - back];
    if (byte < 0x80) return 0;
    if (byte >= 0xc0) return back < Math.clz32(~(byte << 24)) ? back : 0;
  }
  return 0;
}
