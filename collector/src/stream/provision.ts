/** How a stream is configured in JetStream. */

import { randomUUID } from 'node:crypto';
import {
  DiscardPolicy,
  type JetStreamManager,
  nanos,
  RetentionPolicy,
  StorageType,
  type StreamInfo,
  type StreamUpdateConfig,
} from 'nats';
import { DUPLICATE_WINDOW_MS, MAX_MESSAGE_BYTES } from '../limits.ts';
import { messageOf } from '../runtime/log.ts';
import { SetupError } from '../runtime/setup-error.ts';
import type { Connection } from './connection.ts';
import { hasCode, JETSTREAM } from './error-codes.ts';

export const ID_KEY = 'lanner.id';

/** A stream as the settings have it, and the way to what JetStream has. */
interface WantedStream {
  connection: Connection;
  manager: JetStreamManager;
  name: string;
  maxBytes: number;
  replicas: number | undefined;
  beforeCreating(): Promise<void>;
  state(): Promise<{ bytes: number; maxBytes: number; replicas: number }>;
}

const ADVICE: [RegExp, string][] = [
  [/insufficient/, ' Lower --stream-size, or give JetStream more room.'],
  [/replicas|peers/, ' --nats-replicas needs a cluster with that many servers running.'],
];

/** Makes the stream if it is missing, and gives it the size and the replicas in the settings. */
export async function setUp(stream: WantedStream): Promise<void> {
  await stream.connection
    .despiteElections(() => applySettings(stream))
    .catch((error) => {
      const advice = ADVICE.find(([fault]) => fault.test(messageOf(error)))?.[1] ?? '';
      throw new SetupError(`Cannot set up the NATS stream "${stream.name}": ${messageOf(error)}.${advice}`);
    });
}

export async function infoOrCreate(stream: WantedStream): Promise<StreamInfo> {
  const { name, maxBytes, replicas } = stream;
  const { streams } = stream.manager;
  try {
    return await streams.info(name);
  } catch (error) {
    if (!hasCode(error, JETSTREAM.noStream)) throw error;
  }
  await stream.beforeCreating();
  try {
    return await streams.add({
      name,
      subjects: [`${name}.>`],
      storage: StorageType.File,
      retention: RetentionPolicy.Limits,
      // A full stream refuses what is new. Only Lanner removes messages, once it is done with them.
      discard: DiscardPolicy.New,
      max_bytes: maxBytes,
      num_replicas: replicas ?? 1,
      max_msg_size: MAX_MESSAGE_BYTES,
      duplicate_window: nanos(DUPLICATE_WINDOW_MS),
      metadata: { [ID_KEY]: randomUUID() },
    });
  } catch (error) {
    if (hasCode(error, JETSTREAM.nameInUse)) return streams.info(name);
    throw error;
  }
}

async function applySettings(stream: WantedStream): Promise<void> {
  const { connection, manager, name, maxBytes, replicas } = stream;
  const now = await stream.state();
  const update = (change: Partial<StreamUpdateConfig>) =>
    connection.use(() => manager.streams.update(name, change));
  if (replicas && replicas !== now.replicas) await update({ num_replicas: replicas });
  // JetStream meets a lower limit by deleting the oldest messages, stored or not. So that waits for a later start.
  const wouldDelete = maxBytes < now.maxBytes && now.bytes > maxBytes / 2;
  if (maxBytes !== now.maxBytes && !wouldDelete) await update({ max_bytes: maxBytes });
}
