import type { Panel } from '@lanner/protocol/api-types';
import { conditionsOf } from '@lanner/protocol/query';
import { formatElapsed } from '@lanner/protocol/traces';
import { type ReactNode, useMemo, useState } from 'react';
import { ask } from '../../api/client.ts';
import { type Answered, useLiveAnswer } from '../../api/use-live-answer.ts';
import { CELL_CHARACTERS, PANEL_RECORDS, ROW_CHARACTERS } from '../../limits.ts';
import { FAILED } from '../../ui/nav/pages.ts';
import { type AddressChange, changed, hrefTo } from '../../ui/query/address.ts';
import { parseSearch, type Search, signalIn } from '../../ui/query/search.ts';
import { messageOf } from '../../ui/record/line.ts';
import { Notices } from '../../ui/shell/notices.tsx';
import { questionIn } from '../../ui/stats/question.ts';
import { StatsView } from '../../ui/stats/stats-view.tsx';
import { useStats } from '../../ui/stats/use-stats.ts';
import { oneLine } from '../../ui/text/readable.ts';
import { formatSecond, useZone } from '../../ui/text/time.ts';

interface Props {
  /** The panel's, with the board's filter and range in it. */
  address: string;
  restMs: number | undefined;
}

/** The board's filter is written for logs. To spans it applies as it is, apart from what means a failure. */
export function addressOf({ page, address }: Panel, { q, since, until }: Search): string {
  const own = new URLSearchParams(address);
  const signal = page === 'charts' ? signalIn(own) : page;
  const shared = conditionsOf(q).map((condition) => (condition === FAILED.logs ? FAILED[signal] : condition));
  return changed(address, { q: [...conditionsOf(own.get('q') ?? ''), ...shared].join(' '), since, until });
}

export const CONTENTS: Record<Panel['page'], (props: Props) => ReactNode> = {
  charts: ChartPanel,
  logs: LogsPanel,
  traces: TracesPanel,
};

/** A wrong query has no box here to be marked in. */
function Frame({
  answered: { answer, delay, refusal, isStale },
  children,
}: {
  answered: Answered<{ unreadableBlocks?: number }>;
  children: ReactNode;
}) {
  return (
    <div className="panel-contents" aria-busy={isStale}>
      <Notices answer={answer} delay={delay}>
        {refusal && <p className="failure">{oneLine(refusal.message, ROW_CHARACTERS)}</p>}
      </Notices>
      {answer && !refusal && (children || <p className="panel-empty">Nothing matches</p>)}
    </div>
  );
}

/** Sorting and hiding last only as long as the page. */
function ChartPanel({ address, restMs }: Props) {
  const [local, setLocal] = useState<AddressChange>({});
  const question = useMemo(() => questionIn(new URLSearchParams(changed(address, local))), [address, local]);
  const answered = useStats(question, true, restMs);
  const { answer } = answered;
  const hasRows = answer && answer.rows.length > 0 && answer.times?.length !== 0;
  return (
    <Frame answered={answered}>
      {hasRows && <StatsView stats={answer} onChange={(change) => setLocal({ ...local, ...change })} />}
    </Frame>
  );
}

function LogsPanel({ address, restMs }: Props) {
  const [search, zone] = [parseSearch(address), useZone()];
  const answered = useLiveAnswer(
    (...request) => ask('logs', ...request),
    { ...search, limit: PANEL_RECORDS },
    restMs,
  );
  const { records = [], next } = answered.answer ?? {};
  const lines = records.map((record) => (
    <a key={record.id} href={hrefTo('logs', { ...search, record: record.id })}>
      <time dateTime={record.time}>{formatSecond(record.time, zone).slice(5)}</time>
      <span className="level" data-level={record.level}>
        {record.level}
      </span>
      <bdi className="clipped panel-service">{oneLine(record.service, CELL_CHARACTERS)}</bdi>
      <bdi className="clipped">{oneLine(messageOf(record), ROW_CHARACTERS)}</bdi>
    </a>
  ));
  return (
    <Frame answered={answered}>{lines.length > 0 && <Lines isCut={Boolean(next)}>{lines}</Lines>}</Frame>
  );
}

function TracesPanel({ address, restMs }: Props) {
  const [search, zone, own] = [parseSearch(address), useZone(), new URLSearchParams(address)];
  const parameters = {
    ...search,
    sort: own.get('sort') ?? '',
    through: own.get('through') ?? '',
    limit: PANEL_RECORDS,
  };
  const answered = useLiveAnswer((...request) => ask('traces', ...request), parameters, restMs);
  const lines = (answered.answer?.traces ?? []).map(
    ({ traceId, time, service, name, errors, durationMs }) => (
      <a key={traceId} href={hrefTo('traces', { ...search, trace: traceId })}>
        <time dateTime={time}>{formatSecond(time, zone).slice(5)}</time>
        <bdi className="clipped panel-service">{oneLine(service, CELL_CHARACTERS)}</bdi>
        <bdi className="clipped">{oneLine(name, ROW_CHARACTERS)}</bdi>
        {errors > 0 && <span className="error-count">failed</span>}
        <span className="panel-duration">{formatElapsed(durationMs)}</span>
      </a>
    ),
  );
  return (
    <Frame answered={answered}>
      {lines.length > 0 && <Lines isCut={lines.length === PANEL_RECORDS}>{lines}</Lines>}
    </Frame>
  );
}

function Lines({ isCut, children }: { isCut: boolean; children: ReactNode }) {
  return (
    <div className="panel-lines">
      {children}
      {isCut && <p>These are the first {PANEL_RECORDS}. The panel's title leads to all.</p>}
    </div>
  );
}
