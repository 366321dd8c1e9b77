import { crc32 } from 'node:zlib';
import { LEVELS } from '@lanner/protocol/otlp';
import { Interner } from '../bytes/interner.ts';
import { mapSpans } from '../bytes/spans.ts';
import { decodeResource, decodeScope } from '../otlp/origin.ts';
import { BloomBuilder } from './bloom.ts';
import { ChunkWriter } from './chunk.ts';
import { decoderOf, type RecordCodec } from './codec.ts';
import { INDEX_VERSION, type Indexing } from './contents.ts';
import { BLOCK_FORMAT, type Extent, encodeDirectory, VALUE_TYPE } from './directory.ts';
import type { Head } from './head.ts';
import { indexBodies } from './index-bodies.ts';
import { layOut } from './layout.ts';
import { writeIntegers } from './number-codec.ts';
import type { RecordList } from './record-list.ts';
import type { Shreds } from './shreds.ts';
import { type Dictionary, toDictionary, writeDictionary } from './span-codec.ts';
import { writeValues } from './value-codec.ts';

/** What a block's row says about it, which is enough to skip or count it unopened. */
export interface BlockSummary extends Indexing {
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

/** The part of a block's row that depends on the rules of indexing. */
export type BlockIndex = Pick<EncodedBlock, keyof Indexing | 'levelCounts' | 'bloom'>;

/**
 * `storage` compresses and builds the bloom filter. `archive` compresses text a fifth better, in four times the time.
 * `index` only builds the filter. `memory` does neither, for a block that is read once.
 */
export type Purpose = 'storage' | 'archive' | 'index' | 'memory';

const ZSTD_LEVELS = { storage: 3, archive: 9, index: undefined, memory: undefined };

/** Turns records into a block. They are in order of id, and lie in `source` as canonical protobuf. */
export function encodeBlock(
  source: Buffer,
  records: RecordList,
  codec: RecordCodec,
  purpose: Purpose,
): EncodedBlock {
  const shreds = codec.shred(source, records);
  const { columns, rest, layouts } = layOut(shreds);
  const resources = internOrigins(records, 'resource');
  const scopes = internOrigins(records, 'scope');
  const traceIds = toDictionary(shreds.traceIds.within(source));
  const spanIds = toDictionary(shreds.spanIds.within(source));
  const positions = records.spread(new Float64Array(records.length), ({ position }) => position);

  const bloom = purpose === 'memory' ? undefined : new BloomBuilder(records.length * 4);
  const mayHaveBodyFields = indexBodies(source, shreds, codec, bloom);
  const heads = mapSpans(shreds.heads.entries(), codec.decodeHead);
  if (bloom) {
    bloom.addText(records.service);
    bloom.addValue(mapSpans(resources.entries, decodeResource));
    bloom.addValue(mapSpans(scopes.entries, (scope) => Object.values(decodeScope(scope))));
    bloom.addValue(heads.flatMap(({ texts }) => Object.values(texts)));
    bloom.addIds(traceIds.entries);
    bloom.addIds(spanIds.entries);
  }

  const out = new ChunkWriter(bloom ? records.bytes >> 2 : records.bytes, ZSTD_LEVELS[purpose]);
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
    [positions, new Float64Array(records.indexes.view())],
    [shreds.ms, shreds.ns],
    [shreds.arrivalsMs, shreds.secondMs, shreds.secondNs],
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
    writeDictionary(out, toDictionary(rest.keys.within(shreds.keys.entries().bytes)));
    writeValues(out, VALUE_TYPE.encoded, rest.values.within(source), bloom);
  }
  endColumn();
  for (const column of columns) {
    writeValues(out, column.type, column.values.within(source), bloom, decoderOf(column, codec));
    endColumn();
  }

  return {
    format: BLOCK_FORMAT,
    indexVersion: INDEX_VERSION,
    mayHaveBodyFields,
    service: records.service,
    recordCount: records.length,
    rawBytes: records.bytes + resources.entries.bytes.length + scopes.entries.bytes.length,
    ...summarise(shreds, heads),
    firstPosition: positions[0],
    lastPosition: positions[records.length - 1],
    directory: encodeDirectory({ extents, valueColumns: columns }),
    bloom: bloom?.finish() ?? new Uint8Array(),
    data: out.copy(),
  };
}

function summarise(
  { ms, headCodes }: Shreds,
  heads: Head[],
): Pick<BlockSummary, 'firstMs' | 'lastMs' | 'levelCounts'> {
  const levelCounts = LEVELS.map(() => 0);
  let [firstMs, lastMs] = [ms[0], ms[0]];
  for (let row = 0; row < ms.length; row++) {
    levelCounts[heads[headCodes[row]].rank]++;
    firstMs = Math.min(firstMs, ms[row]);
    lastMs = Math.max(lastMs, ms[row]);
  }
  return { firstMs, lastMs, levelCounts };
}

function internOrigins(records: RecordList, kind: 'resource' | 'scope'): Dictionary {
  const interner = new Interner();
  const known = new Map<Buffer, number>();
  const codes = records.spread(new Int32Array(records.length), ({ [kind]: origin }) => {
    const code = known.get(origin) ?? interner.intern(origin);
    known.set(origin, code);
    return code;
  });
  return { entries: interner.entries(), codes };
}
