/** Turns a batch of stream messages into what Postgres keeps. */

import { SIGNALS } from '@lanner/protocol/otlp';
import { ByteReader, MalformedError } from '@lanner/protocol/protobuf';
import { type EncodedBlock, encodeBlock, type Purpose } from '../block/encode.ts';
import { RecordList } from '../block/record-list.ts';
import { BytesCache } from '../bytes/bytes-cache.ts';
import type { CheckpointWrite } from '../checkpoints/event.ts';
import { MAX_BLOCK_BYTES, MAX_BLOCK_RECORDS, MAX_MESSAGE_RECORDS } from '../limits.ts';
import { decodeResource, serviceOf } from '../otlp/origin.ts';
import { eachScope, enterItem } from '../otlp/walk.ts';
import type { Batch } from './batch.ts';
import { canonicalBatch } from './canonical-batch.ts';
import type { SignalDescription } from './signal-description.ts';

export interface SealedBatch {
  /** One or more for each service. */
  blocks: EncodedBlock[];
  /** The events that are writes to checkpoints. They are in no block. */
  checkpoints: CheckpointWrite[];
}

const services = new BytesCache((resource) => serviceOf(decodeResource(resource)));

/** `levelsOf` says which levels of a service are of interest. Records of the others may be left out. */
export function sealBatch(
  given: Batch,
  description: SignalDescription,
  purpose: Purpose = 'storage',
  levelsOf?: (service: string) => boolean[],
): SealedBatch {
  const { schema, keepsUnknownFields } = SIGNALS[description.name];
  const batch = keepsUnknownFields ? canonicalBatch(given, schema.item) : given;
  const checkpoints: CheckpointWrite[] = [];
  const reader = new ByteReader(batch.bytes);
  const lists: RecordList[] = [];
  const open = new Map<string, RecordList>();
  const listFor = (service: string, recordBytes: number): RecordList => {
    const list = open.get(service);
    if (list && list.length < MAX_BLOCK_RECORDS && list.bytes + recordBytes <= MAX_BLOCK_BYTES) return list;
    const fresh = new RecordList(service);
    open.set(service, fresh);
    lists.push(fresh);
    return fresh;
  };

  let last: { resource: Buffer; service: string; levels: boolean[] } | undefined;
  for (const { end: messageEnd, position, arrivedMs } of batch.messages) {
    const readCheckpoint = description.checkpointReaderFor?.(reader.bytes.subarray(reader.pos, messageEnd));
    let index = 0;
    eachScope(reader, messageEnd, (origin, scope, scopeEnd) => {
      if (!last?.resource.equals(origin)) {
        const service = services.get(origin);
        last = { resource: origin, service, levels: levelsOf?.(service) ?? [] };
      }
      const { resource, service, levels } = last;
      const isSifted = levels.includes(false);
      const provenance = { position, arrivedMs, resource, scope };
      while (reader.pos < scopeEnd) {
        const end = enterItem(reader, scopeEnd);
        const write = readCheckpoint?.(reader.bytes.subarray(reader.pos, end), service, arrivedMs);
        if (write) checkpoints.push(write);
        else if (!isSifted || mayBeWanted(description.peekRank(reader, end), levels))
          listFor(service, end - reader.pos).add(reader.pos, end, index, provenance);
        index++;
        reader.pos = end;
      }
    });
    if (index > MAX_MESSAGE_RECORDS) throw new MalformedError(`a message holds ${index} records`);
  }
  return { blocks: lists.map((list) => encodeBlock(reader.bytes, list, description, purpose)), checkpoints };
}

/** A record whose level is not known yet may have any. */
function mayBeWanted(rank: number | undefined, levels: boolean[]): boolean {
  return rank === undefined ? levels.includes(true) : levels[rank];
}
