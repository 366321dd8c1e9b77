import * as wasm from '@bokuweb/zstd-wasm';
import { MalformedError } from '@lanner/protocol/protobuf';

/**
 * A frame that holds nothing and declares no size. The library sizes its output from the first frame alone,
 * so with this one in front it uses the capacity given, whatever the real frames claim.
 */
const EMPTY_FRAME = Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0x00, 0x00, 0x01, 0x00, 0x00);

/** How the library reports `ZSTD_error_dstSize_tooSmall`. */
const OUTPUT_TOO_SMALL = /code -70$/;

let loading: Promise<void> | undefined;
let inflatedBytes = 0;

/** Must have finished, on this thread, before anything else here is called. */
export function loadZstd(): Promise<void> {
  loading ??= wasm.init();
  return loading;
}

export function compress(bytes: Uint8Array, level: number): Uint8Array {
  return wasm.compress(bytes, level);
}

/** For a frame made by `compress` and covered by a checksum. */
export function decompress(frame: Uint8Array): Uint8Array {
  const bytes = wasm.decompress(frame);
  inflatedBytes += bytes.length;
  return bytes;
}

/** How much `decompress` has returned since this was last asked. */
export function takeInflatedBytes(): number {
  const bytes = inflatedBytes;
  inflatedBytes = 0;
  return bytes;
}

/** For frames from anyone. Returns null when they hold more than `maxBytes`. */
export function decompressUpTo(frames: Uint8Array, maxBytes: number): Uint8Array | null {
  const input = Buffer.concat([EMPTY_FRAME, frames]);
  for (let guess = frames.length * 16 + 65_536; ; guess *= 8) {
    try {
      return wasm.decompress(input, { defaultHeapSize: Math.min(guess, maxBytes) });
    } catch (error) {
      if (!OUTPUT_TOO_SMALL.test(String(error))) throw new MalformedError('it is not a whole zstd frame');
      if (guess >= maxBytes) return null;
    }
  }
}
