import type { LogRecord } from '@lanner/protocol/api-types';
import type { ReactNode } from 'react';
import { ROW_CHARACTERS, SETTLING_MS, SETTLING_REST_MS } from '../../limits.ts';
import { navigate } from '../query/address.ts';
import { oneLine } from '../text/readable.ts';
import { lineOf, messageOf } from './line.ts';
import './related.css';

interface Props {
  record: LogRecord;
  /** Whether it is the record that is open. */
  isCurrent: boolean;
  time: string;
  hasService: boolean;
  hasAttributes?: boolean;
  /** For another page than that of logs. */
  onOpen?: ((record: LogRecord) => void) | undefined;
  children?: ReactNode;
}

/** A record near the open one, in one line. A click opens its fields, and Back returns. */
export function RelatedLine({ record, isCurrent, time, hasService, hasAttributes, onOpen, children }: Props) {
  const { id, level, service } = record;
  const message = oneLine(messageOf(record), ROW_CHARACTERS);
  const attributes = hasAttributes ? lineOf(record, ROW_CHARACTERS, false).attributes : [];
  const pairs = oneLine(attributes.map(([name, text]) => `${name}=${text}`).join(' '), ROW_CHARACTERS);
  return (
    <li>
      <button
        type="button"
        className="related-line"
        data-level={level}
        aria-current={isCurrent}
        onClick={() => (onOpen ? onOpen(record) : navigate({ record: id, tab: '' }))}
      >
        <time dateTime={record.time}>{time}</time>
        <span className="level">{level}</span>
        {hasService && <bdi className="related-service">{oneLine(service, ROW_CHARACTERS)}</bdi>}
        <bdi className="related-message" title={message}>
          {message}
          {pairs && <span className="related-attributes"> {pairs}</span>}
        </bdi>
        {children}
      </button>
    </li>
  );
}

/** How often to look for more of a record's neighbours: never, once it is no longer new. */
export function restAfter({ observedTime }: LogRecord): number | undefined {
  return Date.now() - Date.parse(observedTime) < SETTLING_MS ? SETTLING_REST_MS : undefined;
}
