/** How Lanner's processes ask each other. That takes no heartbeat, and NATS says at once when nobody listens. */

import { ErrorCode, NatsError, type Subscription } from 'nats';
import type { Connection } from './connection.ts';

/** A process that is silent for this long is frozen or cut off. */
const ANSWER_TIMEOUT_MS = 2000;

export function answerWith(connection: Connection, subject: string, answer: () => object): Subscription {
  return connection.nats.subscribe(subject, {
    callback: (error, message) => void (error || message.respond(JSON.stringify(answer()))),
  });
}

/** Undefined when no living process answers. */
export async function ask<Answer>(connection: Connection, subject: string): Promise<Answer | undefined> {
  try {
    const answer = await connection.use((nats) => nats.request(subject, '', { timeout: ANSWER_TIMEOUT_MS }));
    return answer.json<Answer>();
  } catch (error) {
    const silences: string[] = [ErrorCode.NoResponders, ErrorCode.Timeout];
    if (error instanceof NatsError && silences.includes(error.code)) return undefined;
    throw error;
  }
}
