import { headers, type JetStreamClient, type PubAck } from 'nats';
import { hasCode, JETSTREAM } from './error-codes.ts';
import {
  CANONICAL_HEADER,
  FORMAT_HEADER,
  KEY_HEADER,
  MESSAGE_FORMAT,
  type OutgoingMessage,
  RECORDS_HEADER,
  VIA_HEADER,
  WRITER_KEY_HEADER,
} from './message.ts';

class UnconfirmedError extends Error {}

/** An acknowledgement says that a message is stored only if it gives the message's place in the stream. */
export function sequenceOf({ seq }: PubAck): number {
  if (seq > 0) return seq;
  throw new UnconfirmedError('NATS answered without storing the message');
}

/**
 * Resolves once the stream holds the message.
 *
 * A cluster notes a key before it stores the message, and before 2.12 keeps the note when a full stream refuses it.
 * For two minutes, 2.10 then acknowledges the retry with the sequence 0, and 2.11 refuses it. Senders give up sooner
 * than that. So a message whose key is in doubt goes in past NATS's check, and the writer drops it if it is a repeat.
 */
export async function publishMessage(
  client: JetStreamClient,
  subject: string,
  { data, key, records, via, isCanonical }: OutgoingMessage,
): Promise<number> {
  const publish = (keyHeader: string): Promise<number> => {
    const head = headers();
    head.set(FORMAT_HEADER, MESSAGE_FORMAT);
    head.set(RECORDS_HEADER, String(records));
    if (isCanonical) head.set(CANONICAL_HEADER, '1');
    if (via) head.set(VIA_HEADER, via);
    if (key) head.set(keyHeader, key);
    return client.publish(subject, data, { headers: head }).then(sequenceOf);
  };
  try {
    return await publish(KEY_HEADER);
  } catch (error) {
    const isInDoubt = error instanceof UnconfirmedError || hasCode(error, JETSTREAM.keyInProcess);
    if (!key || !isInDoubt) throw error;
    return publish(WRITER_KEY_HEADER);
  }
}
