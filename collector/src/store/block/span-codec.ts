/** Columns of byte strings: text, ids, or encoded values. Those that repeat are stored once and referred to. */

import { Interner } from '../../bytes/interner.ts';
import type { ByteReader } from '../../bytes/reader.ts';
import type { Spans } from '../../bytes/spans.ts';
import { ByteWriter } from '../../bytes/writer.ts';
import { type ChunkWriter, readChunk } from './chunk.ts';
import { readIntegers, writeIntegers } from './number-codec.ts';

/** Value number `i` is entry `codes[i]`. Without codes it is entry `i`. */
export interface Dictionary {
  entries: Spans;
  codes: ArrayLike<number> | undefined;
}

const HAS_CODES = 1;
const TERMINATED = 2;

/** Values seen before judging whether they repeat enough for a dictionary. */
const SAMPLE = 256;

export function toDictionary(values: Spans): Dictionary {
  const count = values.starts.length;
  const interner = new Interner();
  const codes = new Uint32Array(count);
  for (let i = 0; i < count; i++) {
    codes[i] = interner.intern(values.bytes, values.starts[i], values.ends[i]);
    const judge = i >= SAMPLE || i === count - 1;
    if (judge && interner.size > 0.75 * (i + 1)) return { entries: values, codes: undefined };
  }
  return { entries: interner.entries(), codes };
}

export function writeDictionary(out: ChunkWriter, { entries, codes }: Dictionary): void {
  const count = entries.starts.length;
  // An end mark costs less than a length, because zstd matches across it. It only works if no entry holds one.
  const marked = join(entries, true);
  const terminated = countZeros(marked, count + 1) === count;
  out.byte((codes ? HAS_CODES : 0) | (terminated ? TERMINATED : 0));
  out.varint(count);
  out.chunk(terminated ? marked : join(entries, false));
  if (!terminated) {
    writeIntegers(
      out,
      Float64Array.from(entries.starts, (start, i) => entries.ends[i] - start),
    );
  }
  if (!codes) return;
  out.varint(codes.length);
  writeIntegers(out, codes);
}

export function readDictionary(reader: ByteReader): Dictionary {
  const mode = reader.byte();
  const count = reader.varint();
  const bytes = readChunk(reader);
  const lengths = mode & TERMINATED ? undefined : readIntegers(reader, count);
  const starts = new Uint32Array(count);
  const ends = new Uint32Array(count);
  for (let i = 0, at = 0; i < count; i++) {
    starts[i] = at;
    ends[i] = lengths ? at + lengths[i] : bytes.indexOf(0, at);
    at = lengths ? ends[i] : ends[i] + 1;
  }
  const codes = mode & HAS_CODES ? new Uint32Array(readIntegers(reader, reader.varint())) : undefined;
  return { entries: { bytes, starts, ends }, codes };
}

function join({ bytes, starts, ends }: Spans, terminated: boolean): Buffer {
  let size = starts.length;
  for (let i = 0; i < starts.length; i++) size += ends[i] - starts[i];
  const out = new ByteWriter(size);
  for (let i = 0; i < starts.length; i++) {
    out.raw(bytes, starts[i], ends[i]);
    if (terminated) out.byte(0);
  }
  return out.view();
}

function countZeros(bytes: Buffer, limit: number): number {
  let count = 0;
  for (let at = bytes.indexOf(0); at >= 0 && count < limit; at = bytes.indexOf(0, at + 1)) count++;
  return count;
}
