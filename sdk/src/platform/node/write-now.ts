import { Writable } from 'node:stream';
import { GATHER_MS, MAX_OUTPUT_BYTES, PRINTING_MS } from '../../limits.ts';
import { VERSION } from '../../record/version.ts';
import { atExit, isExiting } from './at-exit.ts';
import type { Descriptor } from './console-streams.ts';
import { DescriptorWriter } from './descriptor-writer.ts';
import { isMainThread, onePerThread, realProcess } from './real-globals.ts';
import { after, uptimeMs } from './timers.ts';

/** Writes to standard output or standard error during the call, in order with what the program writes there. */
class OrderedWriter {
  readonly #descriptor: Descriptor;
  readonly #direct: DescriptorWriter;
  /** Text that waits in the program's stream, which drops it at `process.exit()`. */
  readonly #inStream = new Set<{ text: string }>();
  #exitDeadlineMs: number | undefined;

  constructor(descriptor: Descriptor) {
    this.#descriptor = descriptor;
    this.#direct = new DescriptorWriter(descriptor);
  }

  get isIdle(): boolean {
    return this.#direct.isIdle && this.#inStream.size === 0;
  }

  write(text: string, patienceMs: number): boolean {
    const isShown = this.#joinBacklog(text) || this.#writeDirectly(text, patienceMs);
    if (!this.isIdle) atExit(this.#finish);
    return isShown;
  }

  /** Node holds what a full pipe does not take until the event loop turns. A direct write would overtake that. */
  #joinBacklog(text: string): boolean {
    if (!isMainThread || !this.#direct.isIdle || isExiting()) return false;
    const stream = this.#descriptor === 1 ? realProcess.stdout : realProcess.stderr;
    if (!(stream.writableLength > 0 && stream.writableLength < MAX_OUTPUT_BYTES)) return false;
    const entry = { text };
    this.#inStream.add(entry);
    // The program may have replaced the stream's own method with one that logs.
    Writable.prototype.write.call(stream, text, 'utf8', () => this.#inStream.delete(entry));
    return true;
  }

  #writeDirectly(text: string, patienceMs: number): boolean {
    // A reader that has used up the patience is not waited for again until it has caught up.
    const waits = this.#direct.isIdle || patienceMs === Number.POSITIVE_INFINITY;
    return this.#direct.write(text) && this.#direct.drainWithin(waits ? patienceMs : 0);
  }

  readonly #finish = (): void => {
    for (const { text } of this.#inStream) this.#direct.write(text);
    this.#inStream.clear();
    this.#exitDeadlineMs ??= uptimeMs() + PRINTING_MS;
    this.#direct.drainWithin(this.#exitDeadlineMs - uptimeMs());
  };
}

let writers: Record<Descriptor, OrderedWriter> | undefined;

/**
 * Writes on the calling thread, and waits up to `patienceMs` for a slow reader. After that the text is kept and
 * written later. Gives false if it will not be shown.
 */
export function writeNow(descriptor: Descriptor, text: string, patienceMs: number): boolean {
  writers ??= onePerThread(`lanner.sdk.${VERSION}.writers`, () => ({
    1: new OrderedWriter(1),
    2: new OrderedWriter(2),
  }));
  return writers[descriptor].write(text, patienceMs);
}

/** Gives true once the readers have taken all that `writeNow` has kept, or false if the time runs out. */
export async function untilWritten(timeoutMs: number): Promise<boolean> {
  const deadlineMs = uptimeMs() + timeoutMs;
  while (writers && !(writers[1].isIdle && writers[2].isIdle)) {
    if (uptimeMs() >= deadlineMs) return false;
    await new Promise<void>((resolve) => after(GATHER_MS, resolve, { keepsAlive: true }));
  }
  return true;
}
