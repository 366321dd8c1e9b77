import * as tags from '@lanner/protocol/otlp-tags';
import type { ByteWriter } from '@lanner/protocol/protobuf';
import type { Block } from '../../block/block.ts';
import { OtlpRestorer } from '../../block/to-otlp.ts';

const TAGS = {
  time: tags.RECORD_TIME,
  secondTime: tags.RECORD_OBSERVED_TIME,
  traceId: tags.RECORD_TRACE_ID,
  spanId: tags.RECORD_SPAN_ID,
  attribute: tags.RECORD_ATTRIBUTE,
  body: tags.RECORD_BODY,
};

/** Writes the fields of a LogRecord as they came. */
export function restorer(block: Block): (row: number, out: ByteWriter) => void {
  const shared = new OtlpRestorer(block, TAGS);
  const { entries, codes } = block.heads();
  return (row, out) => {
    const { has, fields } = entries[codes[row]];
    out.raw(fields);
    shared.write(row, has, out);
  };
}
