import type { Block } from '../../block/block.ts';
import { RowCursor } from '../../block/row-cursor.ts';
import type { Instant } from '../../otlp/time.ts';
import { OWN } from './columns.ts';

export interface OwnValues {
  name?: Buffer;
  parent_id?: Buffer;
  status_message?: Buffer;
  trace_state?: Buffer;
  events: { time: Instant | undefined; fields: Buffer }[];
  links: Buffer[];
}

/** Gathers what one span has in its own columns. */
export function ownValuesReader(block: Block): (row: number) => OwnValues {
  const cursor = new RowCursor(block);
  return (row) => {
    const values: OwnValues = { events: [], links: [] };
    let time: Instant | undefined;
    for (const column of cursor.moveTo(row)) {
      const key = cursor.ownColumn(column)?.key;
      switch (key) {
        case OWN.eventTime: {
          const { ms, ns } = block.instants(column);
          const index = cursor.indexIn(column);
          time = { ms: ms[index], ns: ns[index] };
          break;
        }
        case OWN.event:
          values.events.push({ time, fields: cursor.bytesIn(column) });
          time = undefined;
          break;
        case OWN.link:
          values.links.push(cursor.bytesIn(column));
          break;
        case OWN.name:
        case OWN.parentId:
        case OWN.statusMessage:
        case OWN.traceState:
          values[key] = cursor.bytesIn(column);
      }
    }
    return values;
  };
}
