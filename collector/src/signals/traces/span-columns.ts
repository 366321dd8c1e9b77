/** The columns of a block of spans that the reducers share, each as a look-up by row. */

import type { Block } from '../../block/block.ts';
import { hashBytes, scramble } from '../../bytes/hash.ts';
import type { Spans } from '../../bytes/spans.ts';
import { textOf } from '../../otlp/value.ts';
import { eachValue, viewOf } from '../../query/column-view.ts';
import { valuesByRow } from '../../query/field-values.ts';
import { fieldSources } from '../../query/sources.ts';

const NO_IDS: Spans = { bytes: Buffer.alloc(0), starts: new Int32Array(), ends: new Int32Array() };

export class IdColumn {
  readonly #ids: Spans = NO_IDS;
  readonly #entries: Int32Array;

  constructor(block: Block, field: 'trace_id' | 'span_id' | 'parent_id') {
    this.#entries = new Int32Array(block.count).fill(-1);
    const source = fieldSources(block.directory, field)[0]?.[0];
    const view = source && viewOf(block, source);
    if (!view?.texts) return;
    this.#ids = view.texts.dictionary.entries;
    eachValue(view, (row, entry) => {
      this.#entries[row] = entry;
    });
  }

  has(row: number): boolean {
    return this.#entries[row] >= 0;
  }

  hex(row: number): string {
    const { bytes, starts, ends } = this.#ids;
    return bytes.toString('hex', starts[this.#entries[row]], ends[this.#entries[row]]);
  }

  /** The same as `hashOfId`, without a string or a view. */
  hash(row: number): number {
    const { bytes, starts, ends } = this.#ids;
    return scramble(hashBytes(bytes, starts[this.#entries[row]], ends[this.#entries[row]]));
  }
}

/** 32 bits. */
export function hashOfId(hex: string): number {
  const bytes = Buffer.from(hex, 'hex');
  return scramble(hashBytes(bytes, 0, bytes.length));
}

/** 53 bits from two hashes. Two spans of a huge trace may share a key, which puts a count off by one. */
export function keyOf(traceHash: number, spanHash: number): number {
  return (traceHash >>> 11) * 2 ** 32 + ((spanHash ^ traceHash) >>> 0);
}

/** The text of the first of these fields that a span has, or ''. Each is decoded when it is first needed. */
export function textReader(block: Block, names: string[]): (row: number) => string {
  const columns: ReturnType<typeof valuesByRow>[] = [];
  return (row) => {
    for (const [number, name] of names.entries()) {
      columns[number] ??= valuesByRow(block, name);
      const value = columns[number][row]?.[0] ?? '';
      if (value !== '' && typeof value !== 'object') return textOf(value);
    }
    return '';
  };
}

export function kindReader(block: Block): (row: number) => string {
  const { entries, codes } = block.heads();
  return (row) => entries[codes[row]].texts.kind;
}
