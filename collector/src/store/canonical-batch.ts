import type { Message } from '@lanner/protocol/otlp';
import * as tags from '@lanner/protocol/otlp-tags';
import { ByteReader, ByteWriter } from '@lanner/protocol/protobuf';
import { isCanonical } from '../otlp/is-canonical.ts';
import { repair } from '../otlp/repair.ts';
import { eachScope, enterItem } from '../otlp/walk.ts';
import type { Batch } from './batch.ts';

/** For a signal whose records wait in the stream as they came. Nearly always, it is the batch itself. */
export function canonicalBatch(batch: Batch, item: Message): Batch {
  if (isAllCanonical(batch, item)) return batch;
  const reader = new ByteReader(batch.bytes);
  const out = new ByteWriter(batch.bytes.length);
  const messages = batch.messages.map((message) => {
    eachScope(reader, message.end, (resource, scope, scopeEnd) => {
      const resourceGroup = out.open(tags.REQUEST_RESOURCE_LOGS);
      out.raw(resource);
      const scopeGroup = out.open(tags.GROUP_CHILD);
      out.raw(scope);
      while (reader.pos < scopeEnd) {
        const bytes = reader.take(enterItem(reader, scopeEnd) - reader.pos);
        const record = out.open(tags.GROUP_CHILD);
        if (isCanonical(item, new ByteReader(bytes), bytes.length)) out.raw(bytes);
        else repair(item, bytes, out);
        out.close(record);
      }
      out.close(scopeGroup);
      out.close(resourceGroup);
    });
    return { ...message, end: out.length };
  });
  return { bytes: out.view(), messages };
}

function isAllCanonical({ bytes, messages }: Batch, item: Message): boolean {
  const reader = new ByteReader(bytes);
  let isSoFar = true;
  for (const { end, isCanonical: isChecked } of messages) {
    if (isChecked) reader.pos = end;
    eachScope(reader, end, (_resource, _scope, scopeEnd) => {
      while (isSoFar && reader.pos < scopeEnd)
        isSoFar = isCanonical(item, reader, enterItem(reader, scopeEnd));
      reader.pos = scopeEnd;
    });
  }
  return isSoFar;
}
