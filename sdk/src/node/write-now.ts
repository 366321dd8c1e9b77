import { writeSync } from 'node:fs';
import { WORKER_PATIENCE_MS } from '../limits.ts';
import { errorCode } from './error-code.ts';
import { newReply, PENDING } from './protocol.ts';

/** Writes on the calling thread, for when there is no worker. Gives false if the reader is gone or stuck. */
export function writeNow(descriptor: number, text: string): boolean {
  const bytes = Buffer.from(text);
  let offset = 0;
  let waitedMs = 0;
  while (offset < bytes.length) {
    try {
      offset += writeSync(descriptor, bytes, offset);
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN' || waitedMs++ > WORKER_PATIENCE_MS) return false;
      Atomics.wait(newReply(), 0, PENDING, 1);
    }
  }
  return true;
}
