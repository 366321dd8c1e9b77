import { Buffer } from 'node:buffer';
import { MAX_OUTPUT_BYTES } from '../../limits.ts';
import { errorCode } from './error-code.ts';
import { newReply, PENDING } from './protocol.ts';
import { writeSync } from './real-globals.ts';
import { after, uptimeMs } from './timers.ts';

/** POSIX keeps a write of this size to a pipe in one piece, so the program's own output cannot split a line. */
const ATOMIC_BYTES = 4096;
const RETRY_MS = 2;
const NEWLINE = 0x0a;

/** Writes straight to a descriptor: a worker's `process.stdout` goes through the main thread, which may be busy. */
export class DescriptorWriter {
  readonly #descriptor: number;
  readonly #onIdle: () => void;
  readonly #pending: Buffer[] = [];
  #pendingBytes = 0;
  #isClosed = false;
  #willRetry = false;

  constructor(descriptor: number, onIdle = () => {}) {
    this.#descriptor = descriptor;
    this.#onIdle = onIdle;
  }

  get isIdle(): boolean {
    return this.#pending.length === 0;
  }

  /** False once the reader has gone, and while it is far behind. */
  get isAccepting(): boolean {
    return !this.#isClosed && this.#pendingBytes < MAX_OUTPUT_BYTES;
  }

  /** Gives false if the text will not be shown. */
  write(text: string): boolean {
    if (!this.isAccepting) return false;
    const bytes = Buffer.from(text);
    this.#pendingBytes += bytes.length;
    if (this.#pending.push(bytes) === 1) this.#drain();
    return !this.#isClosed;
  }

  /** Blocks until all is written or the time is up. Gives false if the reader has gone. */
  drainWithin(timeoutMs: number): boolean {
    if (this.isIdle) return !this.#isClosed;
    const deadlineMs = uptimeMs() + timeoutMs;
    const never = newReply();
    for (this.#drain(); !this.isIdle && uptimeMs() < deadlineMs; this.#drain())
      Atomics.wait(never, 0, PENDING, 1);
    return !this.#isClosed;
  }

  #drain(): void {
    try {
      while (!this.isIdle) {
        const bytes = this.#pending[0];
        const length = bytes.lastIndexOf(NEWLINE, ATOMIC_BYTES - 1) + 1 || bytes.length;
        const written = writeSync(this.#descriptor, bytes, 0, length);
        this.#pendingBytes -= written;
        if (written < bytes.length) this.#pending[0] = bytes.subarray(written);
        else this.#pending.shift();
      }
    } catch (error) {
      if (errorCode(error) === 'EAGAIN') {
        this.#retryLater();
      } else {
        this.#isClosed = true;
        this.#pending.length = 0;
      }
    }
  }

  #retryLater(): void {
    if (this.#willRetry) return;
    this.#willRetry = true;
    after(RETRY_MS, () => {
      this.#willRetry = false;
      this.#drain();
      if (this.isIdle) this.#onIdle();
    });
  }
}
