import { SIGNALS } from '@lanner/protocol/otlp';
import { isReadOnly } from '../database/database.ts';
import { COMMIT_INTERVAL_MS, MAX_BATCH_BYTES, TARGET_MESSAGE_BYTES } from '../limits.ts';
import { messageOf } from '../runtime/log.ts';
import { adviceFor, Outage } from '../runtime/outage.ts';
import { pause } from '../runtime/pause.ts';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import { Slabs } from '../stream/slabs.ts';
import { StreamReader } from '../stream/stream-reader.ts';
import { Committer, type CommitterParts, OvertakenError } from './committer.ts';
import { findProgress, type Progress } from './progress.ts';
import type { WriterHealth } from './writer-health.ts';

const RETRY_MS = 500;

/** How long a writer that stands by watches the position stand still before it takes over. */
const TAKEOVER_MS = 1000;

const streamReset = (unit: string): string =>
  `NATS has lost its data, or was restored from a backup. All that was stored is safe; ${unit}s that still waited in it are gone.`;

export interface WriterParts extends CommitterParts {
  stream: OtlpStream;
  /** From before this process first compared the stream with the database. */
  epochAtStart: number | undefined;
  health: WriterHealth;
  /** Replaces the connections to Postgres. */
  reconnect(): void;
}

/** Moves the stream into Postgres until `signal` aborts. After any fault it starts again from Postgres's position. */
export async function runWriter(parts: WriterParts, signal: AbortSignal): Promise<void> {
  const { prefix } = parts.description;
  const { health, log, sql, stream } = parts;
  const outage = new Outage(log, 'Storing again.');
  const onCommit = (): void => {
    health.failure = undefined;
    outage.end();
  };
  const answering = health.publish(stream);
  let overtaken = false;
  let epoch = parts.epochAtStart;
  while (!signal.aborted) {
    try {
      if (overtaken) await standBy(parts, signal);
      const progress = await health.watch(findProgress(sql, prefix, stream));
      if (progress.epoch > (epoch ?? Infinity)) log.warn(streamReset(SIGNALS[parts.description.name].unit));
      epoch = progress.epoch;
      if (progress.storedSequence >= progress.stream.lastSequence) health.failure = undefined;
      await write(parts, progress, onCommit, signal);
    } catch (error) {
      overtaken = error instanceof OvertakenError;
      health.failure = overtaken ? undefined : messageOf(error);
      if (overtaken || signal.aborted) continue;
      // After a failover, open connections still lead to the server that was the primary.
      if (isReadOnly(error)) parts.reconnect();
      outage.begin(
        `Cannot store ${SIGNALS[parts.description.name].unit}s for now: ${messageOf(error)}. They wait in the stream.${adviceFor(error)}`,
      );
      await pause(RETRY_MS, signal);
    }
  }
  answering.unsubscribe();
}

async function write(
  parts: WriterParts,
  progress: Progress,
  onCommit: () => void,
  signal: AbortSignal,
): Promise<never> {
  const committer = new Committer(parts, progress);
  // The reader's last pull may bring two messages more than its buffer holds.
  const slabs = new Slabs(MAX_BATCH_BYTES + 2 * TARGET_MESSAGE_BYTES);
  const from = {
    streamId: progress.stream.id,
    after: progress.storedSequence,
    bufferBytes: MAX_BATCH_BYTES,
    keep: (data: Uint8Array) => slabs.keep(data),
  };
  const reader = await StreamReader.open(parts.stream, from, signal);
  // Batches are sealed side by side and committed in order. Each commit waits for the one before it.
  const commits: Promise<void>[] = [Promise.resolve()];
  try {
    for (let takenAt = -Infinity; ; ) {
      let freeSlab = (): void => {};
      const messages = await reader.take(takenAt + COMMIT_INTERVAL_MS - performance.now(), () => {
        freeSlab = slabs.close();
      });
      takenAt = performance.now();
      const sealing = committer.seal(messages);
      const commit = commits[commits.length - 1].then(async () =>
        parts.health.watch(committer.commit(messages, await sealing)),
      );
      commit.then(onCommit).then(freeSlab, () => reader.close());
      if (commits.push(commit) > parts.pool.threads + 1) await commits.shift();
    }
  } finally {
    reader.close();
    // If a commit failed, its error replaces the reader's, which only says that it was closed.
    await commits[commits.length - 1];
  }
}

/** Two writers at once are safe, but would seal everything twice. This waits until the other one stalls. */
async function standBy(
  { sql, stream, description: { prefix } }: WriterParts,
  signal: AbortSignal,
): Promise<void> {
  let before = await findProgress(sql, prefix, stream);
  while (!signal.aborted) {
    await pause(TAKEOVER_MS, signal);
    const now = await findProgress(sql, prefix, stream);
    const hadWork = before.stream.lastSequence > before.storedSequence;
    if (hadWork && now.storedSequence === before.storedSequence) return;
    before = now;
  }
}
