/** A chunk is a run of bytes, compressed when that makes it smaller: a flag, a length, the bytes. */

import { asBuffer, type ByteReader, ByteWriter } from '@lanner/protocol/protobuf';
import { compress, decompress } from '../bytes/zstd.ts';

const PLAIN = 0;
const ZSTD = 1;

/** On less, zstd gains a few bytes at best, and takes as long to start as it would for a kilobyte. */
const MIN_COMPRESSED_BYTES = 160;

export class ChunkWriter extends ByteWriter {
  readonly #zstdLevel: number | undefined;

  /** With no level nothing is compressed, for a block that is only ever read from memory. */
  constructor(capacity: number, zstdLevel: number | undefined) {
    super(capacity);
    this.#zstdLevel = zstdLevel;
  }

  chunk(bytes: Uint8Array): void {
    const level = bytes.length >= MIN_COMPRESSED_BYTES ? this.#zstdLevel : undefined;
    const packed = level === undefined ? bytes : compress(bytes, level);
    const gains = packed.length < bytes.length;
    this.byte(gains ? ZSTD : PLAIN);
    this.delimited(gains ? packed : bytes);
  }
}

export function readChunk(reader: ByteReader): Buffer {
  return reader.byte() === ZSTD ? asBuffer(decompress(reader.slice())) : reader.slice();
}
