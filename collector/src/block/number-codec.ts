/**
 * Columns of numbers. Integers are reduced (differences or distance from the least, then a common divisor) and
 * cut into byte planes that are compressed apart, because a plane's bytes resemble each other and not their
 * neighbours. The loops are plain: they run for every number stored and scanned.
 */

import { type ByteReader, TWO_32 } from '@lanner/protocol/protobuf';
import { type ChunkWriter, readChunk } from './chunk.ts';

/** Integers below this, of either sign, keep exact differences in a double, even once zigzagged. */
export const MAX_COLUMN_INTEGER = 2 ** 51;

const NEGATIVE_BASE = 1;
const DIFFERENCES = 2;

/** The values are safe integers, at most 2^53 apart. */
export function writeIntegers(out: ChunkWriter, values: Float64Array): void {
  const count = values.length;
  let least = count > 0 ? values[0] : 0;
  let most = least;
  for (let i = 1; i < count; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > most) most = values[i];
  }
  const differences =
    most > least && most - least < MAX_COLUMN_INTEGER && differencesAreSmaller(values, least);
  const base = differences ? values[0] : least;
  const reduced = new Float64Array(most > least ? count : 0);
  for (let i = differences ? 1 : 0; i < reduced.length; i++) {
    reduced[i] = values[i] - (differences ? values[i - 1] : least);
  }
  const divisor = commonDivisor(reduced);
  let largest = 0;
  for (let i = 0; i < reduced.length; i++) {
    let value = reduced[i] / divisor;
    if (differences) value = value < 0 ? -2 * value - 1 : 2 * value;
    if (value > largest) largest = value;
    reduced[i] = value;
  }
  let planes = 0;
  while (largest >= 256 ** planes) planes++;

  out.byte((planes << 2) | (differences ? DIFFERENCES : 0) | (base < 0 ? NEGATIVE_BASE : 0));
  out.varint(Math.abs(base));
  if (planes > 0) out.varint(divisor);
  const plane = new Uint8Array(reduced.length);
  for (let p = 0; p < planes; p++) {
    if (p < 4) for (let i = 0; i < count; i++) plane[i] = reduced[i] >>> (8 * p);
    else for (let i = 0; i < count; i++) plane[i] = (reduced[i] / TWO_32) >>> (8 * (p - 4));
    out.chunk(plane);
  }
}

export function readIntegers(reader: ByteReader, count: number): Float64Array {
  const mode = reader.byte();
  const base = mode & NEGATIVE_BASE ? -reader.varint() : reader.varint();
  const planes = mode >> 2;
  const values = new Float64Array(count);
  if (planes === 0) return values.fill(base);
  const divisor = reader.varint();
  values.set(readChunk(reader).subarray(0, count));
  for (let p = 1, weight = 256; p < planes; p++, weight *= 256) {
    const plane = readChunk(reader);
    for (let i = 0; i < count; i++) values[i] += plane[i] * weight;
  }
  if (mode & DIFFERENCES) {
    for (let i = 0, value = base; i < count; i++) {
      const zigzag = values[i];
      value += (zigzag & 1 ? -(zigzag + 1) / 2 : zigzag / 2) * divisor;
      values[i] = value;
    }
  } else if (base !== 0 || divisor !== 1) {
    for (let i = 0; i < count; i++) values[i] = base + values[i] * divisor;
  }
  return values;
}

/** The same for a dictionary's codes, which are small, and mostly one plane that can be taken as it is. */
export function readCodes(reader: ByteReader, count: number): Int32Array {
  const start = reader.pos;
  const [mode, base] = [reader.byte(), reader.varint()];
  if (mode === 0 && base === 0) return new Int32Array(count);
  if (mode === 1 << 2 && base === 0 && reader.varint() === 1) return new Int32Array(readChunk(reader));
  reader.pos = start;
  return new Int32Array(readIntegers(reader, count));
}

/** Judged on a sample, by bits per value. Differences must win clearly: they spread out a set of few values. */
function differencesAreSmaller(values: Float64Array, least: number): boolean {
  const step = 1 + (values.length >> 7);
  let saved = 0;
  for (let i = 1; i < values.length; i += step) {
    saved += Math.log2(1 + values[i] - least) - Math.log2(1 + Math.abs(values[i] - values[i - 1])) - 1;
  }
  return saved > 0;
}

function commonDivisor(values: Float64Array): number {
  let divisor = 0;
  for (let i = 0; i < values.length && divisor !== 1; i++) {
    for (let other = Math.abs(values[i]); other > 0; ) {
      const rest = divisor % other;
      divisor = other;
      other = rest;
    }
  }
  return divisor || 1;
}

const POWERS_OF_TEN = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];
const RAW_DOUBLES = 0xff;

/** Doubles with few decimals, as most measurements are, are stored as integers. The rest go bit for bit. */
export function writeDoubles(out: ChunkWriter, values: Float64Array): void {
  const scaled = new Float64Array(values.length);
  const decimals = POWERS_OF_TEN.findIndex((scale) => scaleExactly(values, scale, scaled));
  out.byte(decimals < 0 ? RAW_DOUBLES : decimals);
  if (decimals >= 0) {
    writeIntegers(out, scaled);
    return;
  }
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const plane = new Uint8Array(values.length);
  for (let p = 0; p < 8; p++) {
    for (let i = 0; i < values.length; i++) plane[i] = bytes[i * 8 + p];
    out.chunk(plane);
  }
}

export function readDoubles(reader: ByteReader, count: number): Float64Array {
  const decimals = reader.byte();
  if (decimals !== RAW_DOUBLES) {
    const values = readIntegers(reader, count);
    const scale = POWERS_OF_TEN[decimals];
    for (let i = 0; i < count; i++) values[i] /= scale;
    return values;
  }
  const bytes = new Uint8Array(count * 8);
  for (let p = 0; p < 8; p++) {
    const plane = readChunk(reader);
    for (let i = 0; i < count; i++) bytes[i * 8 + p] = plane[i];
  }
  return new Float64Array(bytes.buffer);
}

/** False when some value would not come back from its whole number. */
function scaleExactly(values: Float64Array, scale: number, into: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) {
    into[i] = Math.round(values[i] * scale);
    if (
      !(Math.abs(into[i]) < MAX_COLUMN_INTEGER) ||
      into[i] / scale !== values[i] ||
      Object.is(values[i], -0)
    )
      return false;
  }
  return true;
}
