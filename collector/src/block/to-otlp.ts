import * as tags from '@lanner/protocol/otlp-tags';
import type { ByteWriter } from '@lanner/protocol/protobuf';
import type { Block } from './block.ts';
import { COLUMN, FIXED_COLUMNS, VALUE_TYPE } from './directory.ts';
import type { Provenance } from './record-list.ts';
import { RowCursor } from './row-cursor.ts';

/** Gives back, as OTLP, the parts of a record that every signal has. */
export class OtlpRestorer {
  readonly #block: Block;
  readonly #cursor: RowCursor;
  readonly #keys: (Buffer | undefined)[];

  constructor(block: Block) {
    this.#block = block;
    this.#cursor = new RowCursor(block);
    this.#keys = block.directory.valueColumns.map(({ key }) =>
      key === undefined ? undefined : Buffer.from(key),
    );
  }

  idOf(row: number, column: typeof COLUMN.traceId | typeof COLUMN.spanId): Buffer {
    this.#cursor.moveTo(row);
    return this.#cursor.bytesIn(column);
  }

  /** Writes a record's body and attributes in their own order, under the tags that its signal has for them. */
  writeValues(row: number, out: ByteWriter, attributeTag: number, bodyTag: number): void {
    const cursor = this.#cursor;
    for (const column of cursor.moveTo(row)) {
      const rest = column === COLUMN.rest ? cursor.nextOfRest() : undefined;
      const key = rest ? rest.key : this.#keys[column - FIXED_COLUMNS];
      const field = out.open(key ? attributeTag : bodyTag);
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
