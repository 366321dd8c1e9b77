import { MAX_MESSAGE_RECORDS, MAX_OPEN_SHARED_MESSAGES, MAX_SHARED_MESSAGE_BYTES } from '../limits.ts';
import type { OutgoingMessage } from './message.ts';
import type { OtlpStream } from './otlp-stream.ts';

type Destination = Pick<OtlpStream, 'publish' | 'maxMessageBytes' | 'maxPublishBytes'>;

interface Group {
  members: OutgoingMessage[];
  bytes: number;
  records: number;
  published: Promise<void>;
  settle(outcome: Promise<void>): void;
}

/**
 * JetStream syncs the disk once for each message. So small requests that arrive while it is busy share a
 * message, which is no more than their bytes in a row. None waits for company, and each hears only of success once
 * the shared message is confirmed.
 */
export class GroupCommit {
  readonly #stream: Destination;
  readonly #waiting: Group[] = [];
  #open = 0;

  constructor(stream: Destination) {
    this.#stream = stream;
  }

  publish(messages: OutgoingMessage[]): Promise<void> {
    const [message] = messages;
    const maxBytes = Math.min(
      MAX_SHARED_MESSAGE_BYTES,
      this.#stream.maxMessageBytes,
      this.#stream.maxPublishBytes,
    );
    // A key, or a list of forwarders, is a header of the whole message.
    if (messages.length > 1 || message.key || message.via || message.data.length > maxBytes / 4)
      return this.#stream.publish(messages);
    let group = this.#waiting.at(-1);
    if (
      !group ||
      group.bytes + message.data.length > maxBytes ||
      group.records + message.records > MAX_MESSAGE_RECORDS
    ) {
      group = emptyGroup();
      this.#waiting.push(group);
    }
    group.members.push(message);
    group.bytes += message.data.length;
    group.records += message.records;
    this.#sendNext();
    return group.published;
  }

  #sendNext(): void {
    const group = this.#open < MAX_OPEN_SHARED_MESSAGES && this.#waiting.shift();
    if (!group) return;
    const parts = group.members.map(({ data }) => data);
    const data = parts.length === 1 ? parts[0] : Buffer.concat(parts);
    const isCanonical = group.members.every((member) => member.isCanonical);
    const outcome = this.#stream.publish([
      { data, records: group.records, key: undefined, via: '', isCanonical },
    ]);
    group.settle(outcome);
    this.#open++;
    outcome
      .catch(() => {
        // Otherwise each group in line would wait out a timeout of its own.
        for (const next of this.#waiting.splice(0)) next.settle(outcome);
      })
      .finally(() => {
        this.#open--;
        this.#sendNext();
      });
  }
}

function emptyGroup(): Group {
  let settle: Group['settle'] = () => {};
  const published = new Promise<void>((resolve) => {
    settle = resolve;
  });
  return { members: [], bytes: 0, records: 0, published, settle };
}
