/** Checkpoints travel as OTLP events. docs/guides/checkpoints.md is the contract. */

import type { CheckpointStatus } from '@lanner/protocol/api-types';
import * as tags from '@lanner/protocol/otlp-tags';
import { ByteReader } from '@lanner/protocol/protobuf';
import { MAX_CHECKPOINT_NAME_LENGTH } from '../limits.ts';
import { type Attributes, jsonOf, readPair, readString, type Value } from '../otlp/value.ts';

/** Looking for these bytes is how a message without checkpoints, which is nearly every one, is told quickly. */
export const CHECKPOINT_EVENT = 'lanner.checkpoint';

const STATUSES: CheckpointStatus[] = ['DONE', 'IN_PROGRESS', 'FAILED', 'SKIPPED'];

export interface CheckpointWrite {
  service: string;
  name: string;
  version: bigint;
  /** Undefined for a deletion. */
  content?: {
    status: CheckpointStatus;
    progress: number | null;
    note: string | null;
    /** Valid JSON. */
    data: string;
    types: string | null;
  };
}

/** Undefined for any other record, and for an event without a usable name or status, which is then kept as a log. */
export function readCheckpoint(
  record: Buffer,
  service: string,
  arrivedMs: number,
): CheckpointWrite | undefined {
  const reader = new ByteReader(record);
  const attributes: Attributes = new Map();
  const times = new Map<number, bigint>();
  let eventName = '';
  while (!reader.done) {
    const tag = reader.varint();
    if (tag === tags.RECORD_EVENT_NAME) eventName = readString(reader, record.length);
    else if (tag === tags.RECORD_ATTRIBUTE) readPair(reader, reader.delimited(), attributes);
    else if (tag === tags.RECORD_TIME || tag === tags.RECORD_OBSERVED_TIME)
      times.set(tag, reader.take(8).readBigUInt64LE());
    else reader.skip(tag);
  }
  const field = (key: string): Value => attributes.get(`checkpoint.${key}`) ?? null;
  const [name, progress, note] = [field('name'), field('progress'), field('note')];
  if (eventName !== CHECKPOINT_EVENT || !isCheckpointName(name)) return undefined;

  const version =
    times.get(tags.RECORD_TIME) || times.get(tags.RECORD_OBSERVED_TIME) || BigInt(arrivedMs) * 1_000_000n;
  if (field('deleted') === true) return { service, name, version };
  const status = STATUSES.find((known) => known === (field('status') ?? 'DONE'));
  const content = status && {
    status,
    progress:
      typeof progress === 'number' && !Number.isNaN(progress) ? Math.min(100, Math.max(0, progress)) : null,
    note: typeof note === 'string' ? note : null,
    data: asJson(field('data')),
    types: field('types') === null ? null : asJson(field('types')),
  };
  return content && { service, name, version, content };
}

export function isCheckpointName(name: unknown): name is string {
  return typeof name === 'string' && name !== '' && name.length <= MAX_CHECKPOINT_NAME_LENGTH;
}

/** Text that is JSON is kept as written, but on one line. Any other value is turned into JSON. */
function asJson(value: Value): string {
  if (typeof value !== 'string') return jsonOf(value);
  try {
    JSON.parse(value);
    // In valid JSON a line break can only be white space, and it would end a server-sent event's data.
    return value.replace(/[\r\n]/g, ' ');
  } catch {
    return jsonOf(value);
  }
}
