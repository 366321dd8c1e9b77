import * as tags from '@lanner/protocol/otlp-tags';
import type { ByteWriter } from '@lanner/protocol/protobuf';
import type { Block } from './block.ts';
import { COLUMN, FIXED_COLUMNS, VALUE_TYPE } from './directory.ts';
import { HAS } from './head.ts';
import type { Provenance } from './record-list.ts';
import { RowCursor } from './row-cursor.ts';

/** What a signal's records call the parts that every signal has. */
export interface SharedTags {
  time: number;
  secondTime: number;
  traceId: number;
  spanId: number;
  attribute: number;
  body?: number;
}

/** Gives back, as OTLP, the parts of a record that every signal has. */
export class OtlpRestorer {
  readonly #block: Block;
  readonly #tags: SharedTags;
  readonly #cursor: RowCursor;
  readonly #keys: (Buffer | undefined)[];

  constructor(block: Block, sharedTags: SharedTags) {
    this.#block = block;
    this.#tags = sharedTags;
    this.#cursor = new RowCursor(block);
    this.#keys = block.directory.valueColumns.map(({ key }) =>
      key === undefined ? undefined : Buffer.from(key),
    );
  }

  /** Writes a record's times and ids, and then its body and attributes in their own order. */
  write(row: number, has: number, out: ByteWriter): void {
    const [block, cursor, own] = [this.#block, this.#cursor, this.#tags];
    const { ms, ns } = block.times();
    const { secondMs, secondNs } = block.otherTimes();
    const columns = cursor.moveTo(row);
    if (has & HAS.time) out.instant(own.time, ms[row], ns[row]);
    if (has & HAS.secondTime) out.instant(own.secondTime, ms[row] + secondMs[row], ns[row] + secondNs[row]);
    if (has & HAS.traceId) out.field(own.traceId, cursor.bytesIn(COLUMN.traceId));
    if (has & HAS.spanId) out.field(own.spanId, cursor.bytesIn(COLUMN.spanId));
    for (const column of columns) {
      if (cursor.ownColumn(column)) continue;
      const rest = column === COLUMN.rest ? cursor.nextOfRest() : undefined;
      const key = rest ? rest.key : this.#keys[column - FIXED_COLUMNS];
      const field = out.open(key || !own.body ? own.attribute : own.body);
      if (key) out.field(tags.PAIR_KEY, key);
      const value = key && out.open(tags.PAIR_VALUE);
      if (rest) out.raw(rest.value);
      else this.#writeValue(column, out);
      if (value) out.close(value);
      out.close(field);
    }
  }

  #writeValue(column: number, out: ByteWriter): void {
    const type = this.#block.typeOf(column);
    if (type === VALUE_TYPE.text) out.field(tags.VALUE_STRING, this.#cursor.bytesIn(column));
    else if (type === VALUE_TYPE.encoded) out.raw(this.#cursor.bytesIn(column));
    else if (type === VALUE_TYPE.integer) {
      out.byte(tags.VALUE_INT);
      out.int64(this.#cursor.numberIn(column));
    } else {
      out.byte(tags.VALUE_DOUBLE);
      out.double(this.#cursor.numberIn(column));
    }
  }
}

export function provenanceOf(block: Block, row: number): Provenance {
  const resources = block.origins(COLUMN.resource);
  const scopes = block.origins(COLUMN.scope);
  return {
    position: block.ids().positions[row],
    arrivedMs: block.otherTimes().arrivalsMs[row],
    resource: resources.entries[resources.codes[row]],
    scope: scopes.entries[scopes.codes[row]],
  };
}
