import * as tags from '@lanner/protocol/otlp-tags';
import { CHECKPOINT_EVENT, type Entry, eventOf } from '../checkpoints/entry.ts';
import { INFO } from '../record/severity.ts';
import { Writer } from './writer.ts';

/** One `log_records` field. Unlike a log line, it is never shortened: `save` has checked its size. */
export function encodeCheckpoint(entry: Entry): Uint8Array {
  const { body, attributes } = eventOf(entry);
  const version = BigInt(entry.version);
  const writer = new Writer();
  const record = writer.open(tags.GROUP_CHILD);
  writer.byte(tags.RECORD_TIME);
  writer.fixed32(Number(BigInt.asUintN(32, version)));
  writer.fixed32(Number(version >> 32n));
  writer.byte(tags.RECORD_SEVERITY_NUMBER);
  writer.byte(INFO);
  writer.string(tags.RECORD_EVENT_NAME, CHECKPOINT_EVENT);
  writer.anyValue(tags.RECORD_BODY, body);
  for (const [key, value] of Object.entries(attributes)) writer.keyValue(tags.RECORD_ATTRIBUTE, key, value);
  writer.close(record);
  return writer.bytes.subarray(0, writer.position);
}
