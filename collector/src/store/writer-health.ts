/** Whether the writer can store. Other processes ask it over NATS, since Postgres may be the very problem. */

import type { Subscription } from 'nats';
import { WRITER_STALL_MS } from '../limits.ts';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import { answerWith, ask } from '../stream/questions.ts';

const subjectOf = ({ name }: OtlpStream): string => `lanner+writer.${name}`;

export class WriterHealth {
  /** Why the last attempt failed, until there is a commit or nothing left to store. */
  failure: string | undefined;
  #waitingSince: number | undefined;

  get problem(): string | null {
    const waitedMs = performance.now() - (this.#waitingSince ?? Infinity);
    if (waitedMs < WRITER_STALL_MS) return this.failure ?? null;
    return `the writer has waited ${Math.floor(waitedMs / 1000)} s for Postgres, where a lock may be in its way`;
  }

  /** For work that may hang without failing. One at a time. */
  async watch<T>(work: Promise<T>): Promise<T> {
    this.#waitingSince = performance.now();
    try {
      return await work;
    } finally {
      this.#waitingSince = undefined;
    }
  }

  publish(stream: OtlpStream): Subscription {
    return answerWith(stream.connection, subjectOf(stream), () => ({ problem: this.problem }));
  }
}

/** Why the messages that have waited for `lagMs` are not being stored, as a writer in any process says. */
export async function askWriter(stream: OtlpStream, lagMs: number): Promise<string | null> {
  const answer = await ask<Pick<WriterHealth, 'problem'>>(stream.connection, subjectOf(stream));
  if (answer) return answer.problem;
  return lagMs > WRITER_STALL_MS ? 'no process with the store role answers' : null;
}
