/** Stored records as the API's JSON. The text is put together directly: no object of a record is ever made. */

import { MalformedError } from '../bytes/reader.ts';
import { LEVELS } from '../otlp/level.ts';
import { decodeResource, decodeScope } from '../otlp/origin.ts';
import { formatInstant } from '../otlp/time.ts';
import { decodeValue, jsonOf } from '../otlp/value.ts';
import { Block, type BlockParts, type Coded } from '../store/block/block.ts';
import { COLUMN, FIXED_COLUMNS, VALUE_TYPE } from '../store/block/directory.ts';
import { HAS, type Head } from '../store/block/head.ts';
import { RowCursor } from '../store/block/row-cursor.ts';
import { formatId } from '../store/position.ts';

export interface RenderInput {
  parts: BlockParts;
  rows: number[];
  /** Rendering stops after the record that passes this. */
  maxBytes: number;
}

export function renderBlock({ parts, rows, maxBytes }: RenderInput): string[] | { damage: string } {
  try {
    const renderer = new Renderer(new Block(parts));
    const records: string[] = [];
    for (let bytes = 0; records.length < rows.length && bytes <= maxBytes; ) {
      const record = renderer.render(rows[records.length]);
      records.push(record);
      bytes += record.length;
    }
    return records;
  } catch (error) {
    if (error instanceof MalformedError) return { damage: error.message };
    throw error;
  }
}

export class Renderer {
  readonly #block: Block;
  readonly #cursor: RowCursor;
  readonly #service: string;
  readonly #keys: (string | undefined)[];
  readonly #resourceOf: (row: number) => string;
  readonly #scopeOf: (row: number) => string;
  readonly #headOf: (row: number) => string;

  constructor(block: Block) {
    this.#block = block;
    this.#cursor = new RowCursor(block);
    this.#service = JSON.stringify(block.service);
    this.#keys = block.directory.valueColumns.map(({ key }) =>
      key === undefined ? undefined : JSON.stringify(key),
    );
    this.#resourceOf = oncePerEntry(block.origins(COLUMN.resource), (bytes) => jsonOf(decodeResource(bytes)));
    this.#scopeOf = oncePerEntry(block.origins(COLUMN.scope), (bytes) =>
      jsonOf(new Map(Object.entries(decodeScope(bytes)))),
    );
    this.#headOf = oncePerEntry(block.heads(), headMembers);
  }

  render(row: number): string {
    const block = this.#block;
    const cursor = this.#cursor;
    let body = 'null';
    let attributes = '';
    for (const column of cursor.moveTo(row)) {
      const rest = column === COLUMN.rest ? cursor.nextOfRest() : undefined;
      const key = rest ? JSON.stringify(rest.key.toString()) : this.#keys[column - FIXED_COLUMNS];
      const value = rest ? jsonOf(decodeValue(rest.value)) : this.#valueIn(column);
      if (key === undefined) body = value;
      else attributes += `${attributes && ','}${key}:${value}`;
    }

    const { positions, indexes } = block.ids();
    const { ms, ns } = block.times();
    const { arrivalsMs, observedMs, observedNs } = block.otherTimes();
    const { has } = block.heads().entries[block.heads().codes[row]];
    const observed =
      has & HAS.observedTime
        ? formatInstant(ms[row] + observedMs[row], ns[row] + observedNs[row])
        : formatInstant(arrivalsMs[row], 0);
    const traceId = has & HAS.traceId ? `,"traceId":"${cursor.bytesIn(COLUMN.traceId).toString('hex')}"` : '';
    const spanId = has & HAS.spanId ? `,"spanId":"${cursor.bytesIn(COLUMN.spanId).toString('hex')}"` : '';
    return (
      `{"id":"${formatId(positions[row], indexes[row])}","time":"${formatInstant(ms[row], ns[row])}",` +
      `"observedTime":"${observed}","service":${this.#service},${this.#headOf(row)},"body":${body},` +
      `"attributes":{${attributes}},"resource":${this.#resourceOf(row)},"scope":${this.#scopeOf(row)}${traceId}${spanId}}`
    );
  }

  #valueIn(column: number): string {
    const type = this.#block.typeOf(column);
    if (type === VALUE_TYPE.text) return JSON.stringify(this.#cursor.bytesIn(column).toString());
    return jsonOf(
      type === VALUE_TYPE.encoded ? decodeValue(this.#cursor.bytesIn(column)) : this.#cursor.numberIn(column),
    );
  }
}

function oncePerEntry<T>(
  { entries, codes }: Coded<T>,
  toJson: (entry: T) => string,
): (row: number) => string {
  const rendered: (string | undefined)[] = [];
  return (row) => {
    const json = rendered[codes[row]] ?? toJson(entries[codes[row]]);
    rendered[codes[row]] = json;
    return json;
  };
}

function headMembers(head: Head): string {
  return JSON.stringify({
    level: LEVELS[head.rank],
    severityNumber: head.severityNumber,
    severityText: head.severityText,
    eventName: head.eventName || undefined,
    flags: head.flags || undefined,
    droppedAttributesCount: head.droppedAttributesCount || undefined,
  }).slice(1, -1);
}
