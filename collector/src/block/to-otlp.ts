import * as tags from '@lanner/protocol/otlp-tags';
import type { ByteWriter } from '@lanner/protocol/protobuf';
import { nanosecondsOf } from '../otlp/time.ts';
import type { Block } from './block.ts';
import { COLUMN, FIXED_COLUMNS, VALUE_TYPE } from './directory.ts';
import { HAS } from './head.ts';
import type { Provenance } from './record-list.ts';
import { RowCursor } from './row-cursor.ts';

/** Gives a block's records back as the OTLP that they came as. */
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

  provenanceOf(row: number): Provenance {
    const resources = this.#block.origins(COLUMN.resource);
    const scopes = this.#block.origins(COLUMN.scope);
    return {
      position: this.#block.ids().positions[row],
      arrivedMs: this.#block.otherTimes().arrivalsMs[row],
      resource: resources.entries[resources.codes[row]],
      scope: scopes.entries[scopes.codes[row]],
    };
  }

  /** Writes the fields of one LogRecord. */
  write(row: number, out: ByteWriter): void {
    const cursor = this.#cursor;
    const columns = cursor.moveTo(row);
    const heads = this.#block.heads();
    const { has, fields } = heads.entries[heads.codes[row]];
    const { ms, ns } = this.#block.times();
    const { observedMs, observedNs } = this.#block.otherTimes();
    if (has & HAS.time) writeTime(tags.RECORD_TIME, ms[row], ns[row], out);
    if (has & HAS.observedTime) {
      writeTime(tags.RECORD_OBSERVED_TIME, ms[row] + observedMs[row], ns[row] + observedNs[row], out);
    }
    out.raw(fields);
    if (has & HAS.traceId) out.field(tags.RECORD_TRACE_ID, cursor.bytesIn(COLUMN.traceId));
    if (has & HAS.spanId) out.field(tags.RECORD_SPAN_ID, cursor.bytesIn(COLUMN.spanId));

    for (const column of columns) {
      const rest = column === COLUMN.rest ? cursor.nextOfRest() : undefined;
      const key = rest ? rest.key : this.#keys[column - FIXED_COLUMNS];
      const field = out.open(key ? tags.RECORD_ATTRIBUTE : tags.RECORD_BODY);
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

function writeTime(tag: number, ms: number, ns: number, out: ByteWriter): void {
  out.byte(tag);
  out.reserve(8);
  out.length = out.bytes.writeBigUInt64LE(nanosecondsOf(ms, ns), out.length);
}
