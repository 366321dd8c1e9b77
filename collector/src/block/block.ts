import { crc32 } from 'node:zlib';
import { DEFAULT_RANK } from '@lanner/protocol/otlp';
import { ByteReader, MalformedError } from '@lanner/protocol/protobuf';
import { mapSpans, spanAt } from '../bytes/spans.ts';
import { MAX_BLOCK_RECORDS } from '../limits.ts';
import { BodyFields } from './body-fields.ts';
import type { RecordCodec } from './codec.ts';
import { type Contents, contentsOf, type Indexing } from './contents.ts';
import { COLUMN, FIXED_COLUMNS, VALUE_TYPE } from './directory.ts';
import { HAS, type Head } from './head.ts';
import { readDoubles, readIntegers } from './number-codec.ts';
import { type Dictionary, StoredDictionary } from './span-codec.ts';

/** A block as it is handed to a worker: its directory, and some or all of its data. */
export interface BlockParts extends Indexing {
  format: number;
  service: string;
  recordCount: number;
  directory: Uint8Array;
  /** Ranges of the data, each with its offset there. */
  pieces: { start: number; bytes: Uint8Array }[];
}

/** A dictionary with its entries decoded, and a code for every record. */
export interface Coded<T> {
  entries: T[];
  codes: ArrayLike<number>;
}

const EVERY_ROW = Uint32Array.from({ length: MAX_BLOCK_RECORDS }, (_, row) => row);

/** Takes only what a worker needs of a block's row. */
export function partsOf(block: Omit<BlockParts, 'pieces'>, pieces: BlockParts['pieces']): BlockParts {
  const { format, indexVersion, mayHaveBodyFields, service, recordCount, directory } = block;
  return { format, indexVersion, mayHaveBodyFields, service, recordCount, directory, pieces };
}

export function wholeBlock(block: Omit<BlockParts, 'pieces'> & { data: Uint8Array }): BlockParts {
  return partsOf(block, [{ start: 0, bytes: block.data }]);
}

/** Reads a block's columns, each at most once and only when asked. Damage shows as a `MalformedError`. */
export class Block {
  readonly service: string;
  readonly count: number;
  readonly directory: Contents;
  readonly codec: RecordCodec;
  readonly #pieces: BlockParts['pieces'];
  readonly #decoded = new Map<number | 'ranks' | 'durations', unknown>();

  constructor(parts: BlockParts, codec: RecordCodec) {
    this.codec = codec;
    this.service = parts.service;
    this.count = parts.recordCount;
    this.directory = contentsOf(parts, codec);
    this.#pieces = parts.pieces;
  }

  ids(): { positions: Float64Array; indexes: Float64Array } {
    return this.#read(COLUMN.id, (reader) => ({
      positions: this.#each(reader),
      indexes: this.#each(reader),
    }));
  }

  times(): { ms: Float64Array; ns: Float64Array } {
    return this.#read(COLUMN.time, (reader) => ({ ms: this.#each(reader), ns: this.#each(reader) }));
  }

  /** The second time is given as its difference from `times`. */
  otherTimes(): { arrivalsMs: Float64Array; secondMs: Float64Array; secondNs: Float64Array } {
    return this.#read(COLUMN.otherTimes, (reader) => ({
      arrivalsMs: this.#each(reader),
      secondMs: this.#each(reader),
      secondNs: this.#each(reader),
    }));
  }

  origins(column: typeof COLUMN.resource | typeof COLUMN.scope): Coded<Buffer> {
    return this.#read(column, (reader) => readCoded(reader, (bytes) => bytes));
  }

  heads(): Coded<Head> {
    return this.#read(COLUMN.head, (reader) => readCoded(reader, this.codec.decodeHead));
  }

  /** Each record's level. */
  ranks(): Uint8Array {
    return this.#remember('ranks', () => {
      const { entries, codes } = this.heads();
      const ranks = new Uint8Array(this.count);
      for (let row = 0; row < ranks.length; row++) ranks[row] = entries[codes[row]].rank;
      const { hasFinalLevels, structuredBodies: column } = this.directory;
      if (hasFinalLevels || column === undefined || entries.every((head) => head.hasOwnRank)) return ranks;
      const bodies = this.dictionary(column);
      for (const [index, row] of this.rowsOf(column).entries()) {
        if (entries[codes[row]].hasOwnRank) continue;
        ranks[row] = this.bodyFields(bodies.codes ? bodies.codes[index] : index)?.rank ?? DEFAULT_RANK;
      }
      return ranks;
    });
  }

  /** Whether a body gives a level that its record's head does not hold. */
  hasStaleLevels(): boolean {
    const { entries, codes } = this.heads();
    return this.ranks().some((rank, row) => rank !== entries[codes[row]].rank);
  }

  /** The fields of an entry in the dictionary of text bodies, if it is JSON or logfmt. Keeping them costs more than parsing again. */
  bodyFields(entry: number): BodyFields | undefined {
    const column = this.directory.structuredBodies;
    if (column === undefined) return undefined;
    const { bytes, starts, ends } = this.dictionary(column).entries;
    return BodyFields.of(bytes, starts[entry], ends[entry]);
  }

  layouts(): Coded<Buffer> {
    return this.#read(COLUMN.layout, (reader) => readCoded(reader, (bytes) => bytes));
  }

  /** For the id columns, and for value columns of text or encoded values. */
  dictionary(column: number): StoredDictionary {
    return this.#read(column, (reader) => new StoredDictionary(reader));
  }

  numbers(column: number): Float64Array {
    const read = this.typeOf(column) === VALUE_TYPE.integer ? readIntegers : readDoubles;
    return this.#read(column, (reader) => read(reader, this.rowsOf(column).length));
  }

  instants(column: number): { ms: Float64Array; ns: Float64Array } {
    const { length } = this.rowsOf(column);
    return this.#read(column, (reader) => ({
      ms: readIntegers(reader, length),
      ns: readIntegers(reader, length),
    }));
  }

  /** From each record's time to its second time, in milliseconds, and never below 0. */
  durations(): Float64Array {
    return this.#remember('durations', () => {
      const { secondMs, secondNs } = this.otherTimes();
      return secondMs.map((ms, row) => Math.max(0, (ms * 1e6 + secondNs[row]) / 1e6));
    });
  }

  rest(): { keys: Dictionary; values: Dictionary } {
    return this.#read(COLUMN.rest, (reader) => ({
      keys: new StoredDictionary(reader),
      values: new StoredDictionary(reader),
    }));
  }

  typeOf(column: number): number {
    return this.directory.valueColumns[column - FIXED_COLUMNS].type;
  }

  /** The record that each value of an id column, a value column or the rest belongs to. */
  rowsOf(column: number): Uint32Array {
    return this.#remember(-column, () => {
      const isId = column === COLUMN.traceId || column === COLUMN.spanId;
      const { codes } = isId ? this.heads() : this.layouts();
      const has = column === COLUMN.traceId ? HAS.traceId : HAS.spanId;
      const counts = isId
        ? this.heads().entries.map((head) => Number((head.has & has) !== 0))
        : this.layouts().entries.map((layout) =>
            layout.reduce((sum, each) => sum + Number(each === column), 0),
          );
      if (counts.every((count) => count === 1)) return EVERY_ROW.subarray(0, this.count);
      let total = 0;
      for (let row = 0; row < this.count; row++) total += counts[codes[row]];
      const rows = new Uint32Array(total);
      for (let row = 0, at = 0; at < total; row++)
        for (let n = counts[codes[row]]; n > 0; n--) rows[at++] = row;
      return rows;
    });
  }

  #each(reader: ByteReader): Float64Array {
    return readIntegers(reader, this.count);
  }

  #read<T>(column: number, decode: (reader: ByteReader) => T): T {
    return this.#remember(column, () => {
      const { start, length, checksum } = this.directory.extents[column];
      const piece = this.#pieces.findLast((each) => each.start <= start);
      const bytes = piece?.bytes.subarray(start - piece.start, start - piece.start + length);
      if (bytes?.length !== length) throw new MalformedError(`its column ${column} is missing or cut short`);
      if (crc32(bytes) !== checksum) throw new MalformedError(`its column ${column} fails its checksum`);
      return decode(new ByteReader(bytes));
    });
  }

  /** Each key is only ever used with one type of result. */
  #remember<T>(key: number | 'ranks' | 'durations', make: () => T): T {
    if (!this.#decoded.has(key)) this.#decoded.set(key, make());
    return this.#decoded.get(key) as T;
  }
}

function readCoded<T>(reader: ByteReader, decode: (bytes: Buffer) => T): Coded<T> {
  const { entries, codes } = new StoredDictionary(reader);
  if (!codes) throw new MalformedError('a dictionary has no codes');
  return { entries: mapSpans(entries, decode), codes };
}

export function valueAt({ entries, codes }: Dictionary, index: number): Buffer {
  return spanAt(entries, codes ? codes[index] : index);
}

export function oncePerEntry<T>(
  { entries, codes }: Coded<T>,
  toText: (entry: T) => string,
): (row: number) => string {
  const rendered: (string | undefined)[] = [];
  return (row) => {
    const text = rendered[codes[row]] ?? toText(entries[codes[row]]);
    rendered[codes[row]] = text;
    return text;
  };
}
