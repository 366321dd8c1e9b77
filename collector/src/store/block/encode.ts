import { crc32 } from 'node:zlib';
import { Interner } from '../../bytes/interner.ts';
import { ByteReader } from '../../bytes/reader.ts';
import { mapSpans, type Spans } from '../../bytes/spans.ts';
import { LEVELS } from '../../otlp/level.ts';
import { decodeResource, decodeScope } from '../../otlp/origin.ts';
import { decodeValue } from '../../otlp/value.ts';
import { BloomBuilder } from './bloom.ts';
import { ChunkWriter } from './chunk.ts';
import { BLOCK_FORMAT, type Extent, encodeDirectory, VALUE_TYPE } from './directory.ts';
import { decodeHead } from './head.ts';
import { layOut } from './layout.ts';
import { writeDoubles, writeIntegers } from './number-codec.ts';
import type { RecordList } from './record-list.ts';
import { type Places, shred } from './shred.ts';
import { type Dictionary, toDictionary, writeDictionary } from './span-codec.ts';

/** What a block's row says about it, which is enough to skip or count it unopened. */
export interface BlockSummary {
  format: number;
  service: string;
  recordCount: number;
  rawBytes: number;
  firstMs: number;
  lastMs: number;
  firstPosition: number;
  lastPosition: number;
  levelCounts: number[];
}

export interface EncodedBlock extends BlockSummary {
  directory: Uint8Array;
  bloom: Uint8Array;
  data: Uint8Array;
}

/** `storage` compresses and builds the bloom filter. `memory` does neither, for a block that is read once. */
export type Purpose = 'storage' | 'memory';

const ZSTD_LEVEL = 3;

/** Turns records into a block. They are in order of id, and lie in `source` as canonical protobuf. */
export function encodeBlock(source: Buffer, records: RecordList, purpose: Purpose): EncodedBlock {
  const shreds = shred(source, records);
  const { columns, rest, layouts } = layOut(shreds);
  const resources = internRuns(records.resources);
  const scopes = internRuns(records.scopes);
  const traceIds = toDictionary({ bytes: source, ...shreds.traceIds });
  const spanIds = toDictionary({ bytes: source, ...shreds.spanIds });
  const heads = mapSpans(shreds.heads.entries(), decodeHead);

  const bloom = purpose === 'storage' ? new BloomBuilder(records.length * 4) : undefined;
  if (bloom) {
    bloom.addText(records.service);
    bloom.addValue(mapSpans(resources.entries, decodeResource));
    bloom.addValue(mapSpans(scopes.entries, (scope) => Object.values(decodeScope(scope))));
    bloom.addValue(heads.map(({ eventName }) => eventName));
    bloom.addIds(traceIds.entries);
    bloom.addIds(spanIds.entries);
  }

  const out = new ChunkWriter(bloom ? records.bytes >> 2 : records.bytes, bloom ? ZSTD_LEVEL : undefined);
  const extents: Extent[] = [];
  let start = 0;
  const endColumn = (): void => {
    extents.push({
      start,
      length: out.length - start,
      checksum: crc32(out.bytes.subarray(start, out.length)),
    });
    start = out.length;
  };
  // In the order of COLUMN.
  for (const streams of [
    [records.positions, records.indexes],
    [shreds.ms, shreds.ns],
    [records.arrivalsMs, shreds.observedMs, shreds.observedNs],
  ]) {
    for (const values of streams) writeIntegers(out, values);
    endColumn();
  }
  const headColumn = { entries: shreds.heads.entries(), codes: shreds.headCodes };
  for (const dictionary of [resources, scopes, headColumn, traceIds, spanIds, layouts]) {
    writeDictionary(out, dictionary);
    endColumn();
  }
  if (rest.keys.starts.length > 0) {
    writeDictionary(out, toDictionary({ bytes: shreds.keys.entries().bytes, ...rest.keys }));
    writeValues(out, source, VALUE_TYPE.encoded, rest.values, bloom);
  }
  endColumn();
  for (const column of columns) {
    writeValues(out, source, column.type, column, bloom);
    endColumn();
  }

  const levelCounts = LEVELS.map(() => 0);
  for (const code of shreds.headCodes) levelCounts[heads[code].rank]++;
  return {
    format: BLOCK_FORMAT,
    service: records.service,
    recordCount: records.length,
    rawBytes: records.bytes + resources.entries.bytes.length + scopes.entries.bytes.length,
    firstMs: shreds.ms.reduce((a, b) => Math.min(a, b)),
    lastMs: shreds.ms.reduce((a, b) => Math.max(a, b)),
    firstPosition: records.positions[0],
    lastPosition: records.positions[records.length - 1],
    levelCounts,
    directory: encodeDirectory({ extents, valueColumns: columns }),
    bloom: bloom?.finish() ?? new Uint8Array(),
    data: out.copy(),
  };
}

function internRuns(origins: Buffer[]): Dictionary {
  const interner = new Interner();
  const codes = new Uint32Array(origins.length);
  const known = new Map<Buffer, number>();
  for (let row = 0; row < origins.length; row++) {
    const origin = origins[row];
    if (row > 0 && origin === origins[row - 1]) {
      codes[row] = codes[row - 1];
      continue;
    }
    codes[row] = known.get(origin) ?? interner.intern(origin);
    known.set(origin, codes[row]);
  }
  return { entries: interner.entries(), codes };
}

/** Writes the AnyValues at `places`, which are all of one type, and adds their words to the filter. */
function writeValues(
  out: ChunkWriter,
  source: Buffer,
  type: number,
  places: Places,
  bloom?: BloomBuilder,
): void {
  if (type === VALUE_TYPE.encoded) {
    const dictionary = toDictionary({ bytes: source, starts: places.starts, ends: places.ends });
    writeDictionary(out, dictionary);
    bloom?.addValue(mapSpans(dictionary.entries, decodeValue));
  } else if (type === VALUE_TYPE.text) {
    const dictionary = toDictionary(textsAt(source, places));
    writeDictionary(out, dictionary);
    bloom?.addTexts(dictionary.entries);
  } else {
    const numbers = numbersAt(source, places, type);
    (type === VALUE_TYPE.integer ? writeIntegers : writeDoubles)(out, numbers);
    for (let i = 0; bloom && i < numbers.length; i++)
      if (i === 0 || numbers[i] !== numbers[i - 1]) bloom.addNumber(numbers[i]);
  }
}

function textsAt(source: Buffer, { starts, ends }: Places): Spans {
  const reader = new ByteReader(source);
  const textStarts = starts.map((start, i) => {
    reader.pos = start;
    reader.varint();
    reader.delimited(ends[i]);
    return reader.pos;
  });
  return { bytes: source, starts: textStarts, ends };
}

function numbersAt(source: Buffer, { starts, ends }: Places, type: number): Float64Array {
  const reader = new ByteReader(source);
  const numbers = new Float64Array(starts.length);
  for (let i = 0; i < starts.length; i++) {
    reader.pos = starts[i];
    reader.varint();
    numbers[i] =
      type === VALUE_TYPE.integer ? reader.int64() : source.readDoubleLE(reader.advance(8, ends[i]));
  }
  return numbers;
}
