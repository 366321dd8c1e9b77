import type { LogRecord } from '@lanner/protocol/api-types';
import { useLayoutEffect, useRef } from 'react';
import { useLiveAnswer } from '../../api/use-live-answer.ts';
import { MAX_SURROUNDING_LINES, MORE_SURROUNDING_LINES, SURROUNDING_LINES } from '../../limits.ts';
import { navigate, useParameter } from '../query/address.ts';
import { Notices } from '../shell/notices.tsx';
import { formatTime, useZone } from '../text/time.ts';
import { askContext } from './ask-context.ts';
import { RelatedLine, restAfter } from './related-line.tsx';

/** By the address's `around`. */
const SOURCES = [
  { around: '', label: 'This service' },
  { around: 'all', label: 'All services' },
];

function countIn(text: string): number {
  return /^\d+$/.test(text) ? Math.min(Number(text), MAX_SURROUNDING_LINES) : SURROUNDING_LINES;
}

/** What was logged just before and after a record, whatever the search. */
export function Surroundings({ record }: { record: LogRecord }) {
  const zone = useZone();
  const around = useParameter('around') === 'all' ? 'all' : '';
  const wanted = { before: countIn(useParameter('before')), after: countIn(useParameter('after')) };
  const answered = useLiveAnswer(
    askContext,
    { id: record.id, q: around && '*', ...wanted },
    restAfter(record),
  );
  const { answer, isStale } = answered;

  const list = useRef<HTMLOListElement>(null);
  const centredFor = useRef<string>(undefined);
  useLayoutEffect(() => {
    if (!answer || isStale || centredFor.current === around) return;
    centredFor.current = around;
    list.current?.querySelector('[aria-current="true"]')?.scrollIntoView({ block: 'center' });
  }, [answer, isStale, around]);

  const end = (side: 'before' | 'after', word: string) => {
    const count = wanted[side];
    if (!answer) return null;
    if (!isStale && answer[side].length < count) return <p className="related-end">No {word} lines</p>;
    if (count === MAX_SURROUNDING_LINES) return <p className="related-end">Open a line to go on from it</p>;
    const more = `${Math.min(count + MORE_SURROUNDING_LINES, MAX_SURROUNDING_LINES)}`;
    return (
      <p className="related-end">
        <button type="button" className="button quiet" onClick={() => navigate({ [side]: more }, 'replace')}>
          Show {word} lines
        </button>
      </p>
    );
  };

  return (
    <>
      <div className="related-bar">
        {SOURCES.map((source) => (
          <button
            key={source.around}
            type="button"
            className="button quiet"
            aria-pressed={source.around === around}
            onClick={() => navigate({ around: source.around })}
          >
            {source.label}
          </button>
        ))}
        <span>Oldest first</span>
      </div>
      <Notices {...answered} />
      {end('before', 'earlier')}
      <ol ref={list} className="related" aria-busy={isStale}>
        {answer &&
          [...answer.before, answer.record, ...answer.after].map((line) => (
            <RelatedLine
              key={line.id}
              record={line}
              isCurrent={line.id === record.id}
              time={formatTime(Date.parse(line.time), zone).slice(-12)}
              hasAttributes
              hasService={around === 'all'}
            />
          ))}
      </ol>
      {end('after', 'later')}
    </>
  );
}
