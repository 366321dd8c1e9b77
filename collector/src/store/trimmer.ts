import { STORED_MESSAGE_GRACE_MS } from '../limits.ts';
import { pause } from '../pause.ts';
import type { LogStream } from '../stream/log-stream.ts';
import type { Database } from './database.ts';
import { forgetOldKeys } from './message-keys.ts';
import { findProgress, type Progress } from './position.ts';

/** How far the stream was stored at some moment. */
type Mark = Progress & { at: number };

const CHECK_MS = 1000;

/** Past this share of the stream's size, room for new records matters more than slow tails. */
const CROWDED = 0.25;

/**
 * Removes stored messages from the stream, until `signal` aborts. The last one stays, to recognise the stream
 * by, and because a purge that empties a stream can take a message that arrives meanwhile with it.
 * https://github.com/nats-io/nats-server/pull/8400
 */
export async function runTrimmer(sql: Database, stream: LogStream, signal: AbortSignal): Promise<void> {
  let earlier: Mark | undefined;
  while (!signal.aborted) {
    // The writer needs the same two servers, and reports their faults.
    earlier = await trim(sql, stream, earlier).catch(() => earlier);
    await pause(CHECK_MS, signal);
  }
}

/** Removes what was stored at the `earlier` mark, if that is old enough, and returns the mark to go by next. */
async function trim(sql: Database, stream: LogStream, earlier: Mark | undefined): Promise<Mark | undefined> {
  const { firstSequence, lastSequence } = await stream.state();
  if (firstSequence >= lastSequence) return undefined;
  const now = { ...(await findProgress(sql, stream)), at: performance.now() };
  const mark = earlier?.epoch === now.epoch ? earlier : now;
  const crowded = now.stream.bytes > now.stream.maxBytes * CROWDED;
  if (!crowded && now.at - mark.at < STORED_MESSAGE_GRACE_MS) return mark;
  const { storedSequence } = crowded ? now : mark;
  if (storedSequence > now.stream.firstSequence) {
    await stream.removeBefore(storedSequence);
    await forgetOldKeys(sql);
  }
  return now;
}
