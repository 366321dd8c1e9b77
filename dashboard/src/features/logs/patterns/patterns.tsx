import type { MessagePattern, PatternsResponse } from '@lanner/protocol/api-types';
import { withTerm } from '@lanner/protocol/query';
import { Fragment } from 'react';
import { ask } from '../../../api/client.ts';
import { useLiveAnswer } from '../../../api/use-live-answer.ts';
import { GRAVEST_FIRST } from '../../../ui/plot/levels.ts';
import { navigate } from '../../../ui/query/address.ts';
import type { Search } from '../../../ui/query/search.ts';
import { isLive } from '../../../ui/search/time-range.ts';
import { Icon } from '../../../ui/shell/icon.tsx';
import { Notices } from '../../../ui/shell/notices.tsx';
import { formatAmount, formatCount, formatRecords } from '../../../ui/text/count.ts';
import { readable } from '../../../ui/text/readable.ts';
import { Sparkline } from './sparkline.tsx';
import './patterns.css';

/** Grouping reads up to 20,000 records, and a table that reorders more often cannot be read. */
const REST_MS = 3000;

const PATTERNS = 200;
const SPARKLINE_BUCKETS = 40;

/** The result of a search, grouped by message template. */
export function Patterns({ search }: { search: Search }) {
  const { q, since, until } = search;
  const answered = useLiveAnswer(
    (...request) => ask('patterns', ...request),
    { q, since, until, limit: PATTERNS, buckets: SPARKLINE_BUCKETS },
    isLive(search, Date.now()) ? REST_MS : undefined,
  );
  const { answer, isStale, refusal } = answered;
  return (
    <section className="patterns" aria-label="Patterns" aria-busy={isStale}>
      <Notices {...answered} />
      <p className="patterns-summary">{answer ? summaryOf(answer) : !refusal && 'Grouping…'}</p>
      {answer && answer.patterns.length > 0 && (
        <table>
          <thead>
            <tr>
              <th className="pattern-count">Count</th>
              <th className="pattern-share">Share</th>
              <th className="pattern-trend">Trend</th>
              <th className="pattern-level">Level</th>
              <th>Pattern</th>
            </tr>
          </thead>
          <tbody>
            {answer.patterns.map((pattern) => (
              <PatternRow key={JSON.stringify(pattern.parts)} pattern={pattern} answer={answer} q={q} />
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}

function summaryOf({ patterns, otherPatterns, total, sampled }: PatternsResponse): string {
  if (total === 0) return 'No records to group.';
  const count = patterns.length + otherPatterns;
  return [
    `${formatAmount(count, 'pattern')} in ${formatRecords(total)}.`,
    otherPatterns > 0 && `The ${patterns.length} most common are shown.`,
    sampled < total &&
      `Figures are estimates from a sample of ${formatCount(sampled)}, and rare patterns may be missing.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function formatShare(share: number): string {
  if (share < 0.001) return '<0.1%';
  return `${(share * 100).toFixed(share < 0.9995 ? 1 : 0)}%`;
}

function PatternRow({
  pattern,
  answer,
  q,
}: {
  pattern: MessagePattern;
  answer: PatternsResponse;
  q: string;
}) {
  const { parts, query, count, counts, levels } = pattern;
  const present = GRAVEST_FIRST.filter((level) => levels[level] > 0).sort((a, b) => levels[b] - levels[a]);
  const about = answer.sampled < answer.total ? '~' : '';
  const template = <Template parts={parts} />;
  return (
    <tr data-level={present[0]}>
      <td className="pattern-count">{about + formatCount(count)}</td>
      <td className="pattern-share">{formatShare(count / answer.total)}</td>
      <td className="pattern-trend">
        <Sparkline counts={counts} times={answer.times} />
      </td>
      <td
        className="pattern-level"
        title={present.map((level) => `${level}: ${about}${formatCount(levels[level])}`).join(', ')}
      >
        <span className="level">{present[0]}</span>
        {present.slice(1).map((level) => (
          <span
            key={level}
            className="other-level"
            data-level={level}
            role="img"
            aria-label={`also ${level}`}
          />
        ))}
      </td>
      <td className="pattern-text">
        {query === null ? (
          template
        ) : (
          <>
            <button
              type="button"
              className="pattern-filter"
              onClick={() => navigate({ q: withTerm(q, query, 'include'), view: '' })}
            >
              {template}
            </button>
            <button
              type="button"
              className="button quiet square"
              aria-label="Exclude this pattern"
              title="Exclude this pattern"
              onClick={() => navigate({ q: withTerm(q, query, 'exclude') })}
            >
              <Icon name="exclude" />
            </button>
          </>
        )}
      </td>
    </tr>
  );
}

function Template({ parts }: { parts: string[] | null }) {
  if (parts === null) return <i>Bodies that are not text</i>;
  if (parts.length <= 1 && !readable(parts.join('')).trim()) return <i>Empty message</i>;
  return (
    <bdi>
      {parts.map((part, number) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: parts repeat, and never move
        <Fragment key={number}>
          {number > 0 && <var>*</var>}
          {readable(part)}
        </Fragment>
      ))}
    </bdi>
  );
}
