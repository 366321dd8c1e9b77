import { IntList } from '../bytes/int-list.ts';

/** What a run of records has in common. */
export interface Provenance {
  position: number;
  arrivedMs: number;
  resource: Buffer;
  scope: Buffer;
}

/** The records meant for one block, as places in a buffer of protobuf. Parallel lists spare an object each. */
export class RecordList {
  readonly service: string;
  readonly starts = new IntList(16);
  readonly ends = new IntList(16);
  readonly indexes = new IntList(16);
  readonly #runs: { from: Provenance; start: number }[] = [];
  #lastFrom: Provenance | undefined;
  bytes = 0;

  constructor(service: string) {
    this.service = service;
  }

  get length(): number {
    return this.starts.length;
  }

  add(start: number, end: number, index: number, from: Provenance): void {
    if (from !== this.#lastFrom) this.#runs.push({ from, start: this.length });
    this.#lastFrom = from;
    this.starts.push(start);
    this.ends.push(end);
    this.indexes.push(index);
    this.bytes += end - start;
  }

  /** Fills a column, which has a number for each record, and asks once for each run. */
  spread<Column extends Float64Array | Int32Array>(
    column: Column,
    numberOf: (from: Provenance) => number,
  ): Column {
    for (const [run, { from, start }] of this.#runs.entries())
      column.fill(numberOf(from), start, this.#runs[run + 1]?.start);
    return column;
  }
}
