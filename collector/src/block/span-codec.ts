/** Columns of byte strings: text, ids, or encoded values. Those that repeat are stored once and referred to. */

import type { ByteReader } from '@lanner/protocol/protobuf';
import { ByteWriter } from '@lanner/protocol/protobuf';
import { Interner } from '../bytes/interner.ts';
import type { Spans } from '../bytes/spans.ts';
import { type ChunkWriter, readChunk } from './chunk.ts';
import { readCodes, readIntegers, writeIntegers } from './number-codec.ts';

/** Value number `i` is entry `codes[i]`. Without codes it is entry `i`. */
export interface Dictionary {
  entries: Spans;
  codes: Int32Array | undefined;
}

const HAS_CODES = 1;
const TERMINATED = 2;

/** Values seen before judging whether they repeat enough for a dictionary. */
const SAMPLE = 256;

export function toDictionary(values: Spans): Dictionary {
  const count = values.starts.length;
  const interner = new Interner();
  const codes = new Int32Array(count);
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
  const marked = joinWithMarks(entries);
  const terminated = marked !== undefined;
  out.byte((codes ? HAS_CODES : 0) | (terminated ? TERMINATED : 0));
  out.varint(count);
  out.chunk(marked ?? join(entries));
  if (!terminated) {
    const lengths = new Float64Array(count);
    for (let i = 0; i < count; i++) lengths[i] = entries.ends[i] - entries.starts[i];
    writeIntegers(out, lengths);
  }
  if (!codes) return;
  out.varint(codes.length);
  writeIntegers(out, new Float64Array(codes));
}

/** A dictionary as it is read. Its entries are told apart only when asked, which a search that finds nothing never does. */
export class StoredDictionary implements Dictionary {
  readonly size: number;
  /** All the entries in a row, perhaps with a zero after each. */
  readonly bytes: Buffer;
  readonly codes: Int32Array | undefined;
  readonly #lengths: Float64Array | undefined;
  #entries: Spans | undefined;

  constructor(reader: ByteReader) {
    const mode = reader.byte();
    this.size = reader.varint();
    this.bytes = readChunk(reader);
    this.#lengths = mode & TERMINATED ? undefined : readIntegers(reader, this.size);
    this.codes = mode & HAS_CODES ? readCodes(reader, reader.varint()) : undefined;
  }

  get entries(): Spans {
    this.#entries ??= split(this.bytes, this.size, this.#lengths);
    return this.#entries;
  }
}

function split(bytes: Buffer, count: number, lengths: Float64Array | undefined): Spans {
  const starts = new Int32Array(count);
  const ends = new Int32Array(count);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let i = 0, at = 0; i < count; i++) {
    starts[i] = at;
    ends[i] = lengths ? at + lengths[i] : nextZero(view, at, bytes.length);
    at = lengths ? ends[i] : ends[i] + 1;
  }
  return { bytes, starts, ends };
}

// Entries are short, so a call into Node for each would cost more than these loops, which take a word or two a step.

/** Sets the top bit of a byte only if the word has a zero byte. */
function zerosIn(word: number): number {
  return (word - 0x01010101) & ~word & 0x80808080;
}

function nextZero(view: DataView, from: number, end: number): number {
  let at = from;
  while (at + 8 <= end && (zerosIn(view.getInt32(at, true)) | zerosIn(view.getInt32(at + 4, true))) === 0)
    at += 8;
  while (at < end && view.getUint8(at) !== 0) at++;
  return at;
}

/** Reused, as each column is compressed before the next is joined. */
const scratch = new ByteWriter(0);

/** Undefined when an entry holds a zero. */
function joinWithMarks({ bytes, starts, ends }: Spans): Buffer | undefined {
  let size = starts.length;
  for (let i = 0; i < starts.length; i++) size += ends[i] - starts[i];
  scratch.length = 0;
  scratch.reserve(size);
  const out = scratch.bytes;
  const source = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const target = new DataView(out.buffer, out.byteOffset, size);
  for (let i = 0, to = 0; i < starts.length; i++) {
    const end = ends[i];
    let from = starts[i];
    let zeros = 0;
    for (; from + 4 <= end; from += 4, to += 4) {
      const word = source.getInt32(from, true);
      target.setInt32(to, word, true);
      zeros |= zerosIn(word);
    }
    for (; from < end; from++, to++) {
      out[to] = bytes[from];
      if (bytes[from] === 0) zeros = 1;
    }
    if (zeros !== 0) return undefined;
    out[to++] = 0;
  }
  return out.subarray(0, size);
}

function join({ bytes, starts, ends }: Spans): Buffer {
  scratch.length = 0;
  for (let i = 0; i < starts.length; i++) scratch.raw(bytes, starts[i], ends[i]);
  return scratch.view();
}
