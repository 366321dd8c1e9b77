import type { Database } from '../database/database.ts';
import { STORED_MESSAGE_GRACE_BYTES, STORED_MESSAGE_GRACE_MS } from '../limits.ts';
import { pause } from '../runtime/pause.ts';
import type { OtlpStream, StreamState } from '../stream/otlp-stream.ts';
import { forgetOldKeys } from './message-keys.ts';
import { findProgress, type Progress } from './progress.ts';
import type { SignalDescription } from './signal-description.ts';

/** How far the stream was stored at some moment. */
type Mark = Progress & { at: number; isFlooded?: boolean };

const CHECK_MS = 1000;
const FLOODED_CHECK_MS = 250;

/** Past this share of the stream's size, room for new records matters more than slow tails. */
const CROWDED = 0.25;

export interface TrimmerParts {
  description: SignalDescription;
  sql: Database;
  stream: OtlpStream;
  /** The last message that no target needs any more. */
  forwardedThrough(state: StreamState): Promise<number>;
}

/**
 * Removes messages that are stored and forwarded from the stream, until `signal` aborts. The last one stays, to recognise the stream
 * by, and because a purge that empties a stream can take a message that arrives meanwhile with it.
 * https://github.com/nats-io/nats-server/pull/8400
 */
export async function runTrimmer(parts: TrimmerParts, signal: AbortSignal): Promise<void> {
  let earlier: Mark | undefined;
  while (!signal.aborted) {
    // The writer needs the same two servers, and reports their faults.
    earlier = await trim(parts, earlier).catch(() => earlier);
    await pause(earlier?.isFlooded ? FLOODED_CHECK_MS : CHECK_MS, signal);
  }
}

/** Removes what was stored at the `earlier` mark, if that is old enough, and returns the mark to go by next. */
async function trim(
  { sql, stream, forwardedThrough, description: { prefix } }: TrimmerParts,
  earlier: Mark | undefined,
): Promise<Mark | undefined> {
  const { firstSequence, lastSequence } = await stream.state();
  if (firstSequence >= lastSequence) return undefined;
  const now = { ...(await findProgress(sql, prefix, stream)), at: performance.now() };
  const mark = earlier?.epoch === now.epoch ? earlier : now;
  const crowded = now.stream.bytes > now.stream.maxBytes * CROWDED;
  const isDue = now.at - mark.at >= STORED_MESSAGE_GRACE_MS;
  const spared = Math.ceil((STORED_MESSAGE_GRACE_BYTES / now.stream.bytes) * (lastSequence - firstSequence));
  const isFlooded = now.storedSequence - spared > firstSequence;
  if (!crowded && !isDue && !isFlooded) return { ...mark, isFlooded };
  const storedSequence = crowded
    ? now.storedSequence
    : Math.max(now.storedSequence - spared, isDue ? mark.storedSequence : 0);
  const through = Math.min(storedSequence, await forwardedThrough(now.stream));
  if (through > now.stream.firstSequence) await stream.removeBefore(through);
  if (storedSequence > (earlier?.storedSequence ?? 0) || through > now.stream.firstSequence)
    await forgetOldKeys(sql, prefix);
  return { ...(crowded || isDue ? now : mark), isFlooded: isFlooded && through > firstSequence };
}
