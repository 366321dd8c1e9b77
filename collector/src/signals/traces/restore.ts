import * as tags from '@lanner/protocol/otlp-tags';
import type { ByteWriter } from '@lanner/protocol/protobuf';
import type { Block } from '../../block/block.ts';
import { OtlpRestorer } from '../../block/to-otlp.ts';
import { readHeadFields } from './head.ts';
import { ownValuesReader } from './own-values.ts';

const TAGS = {
  time: tags.SPAN_START,
  secondTime: tags.SPAN_END,
  traceId: tags.SPAN_TRACE_ID,
  spanId: tags.SPAN_ID,
  attribute: tags.SPAN_ATTRIBUTE,
};

/** Writes the fields of a Span as they came. */
export function restorer(block: Block): (row: number, out: ByteWriter) => void {
  const shared = new OtlpRestorer(block, TAGS);
  const ownValuesOf = ownValuesReader(block);
  const { entries, codes } = block.heads();
  const heads = entries.map(({ has, fields }) => ({ has, ...readHeadFields(fields) }));
  return (row, out) => {
    const { has, beforeStatus, statusFields } = heads[codes[row]];
    const own = ownValuesOf(row);
    if (own.name) out.field(tags.SPAN_NAME, own.name);
    if (own.parent_id) out.field(tags.SPAN_PARENT_ID, own.parent_id);
    if (own.trace_state) out.field(tags.SPAN_TRACE_STATE, own.trace_state);
    out.raw(beforeStatus);
    shared.write(row, has, out);
    for (const { time, fields } of own.events) {
      const event = out.open(tags.SPAN_EVENT);
      if (time) out.instant(tags.EVENT_TIME, time.ms, time.ns);
      out.raw(fields);
      out.close(event);
    }
    for (const link of own.links) out.field(tags.SPAN_LINK, link);
    if (!statusFields) return;
    const status = out.open(tags.SPAN_STATUS);
    if (own.status_message) out.field(tags.STATUS_MESSAGE, own.status_message);
    out.raw(statusFields);
    out.close(status);
  };
}
