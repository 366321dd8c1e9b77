'use client';

import { useEffect, useMemo, useState } from 'react';
import { ask, urlOf } from '../../api/client.ts';
import { useLiveAnswer } from '../../api/use-live-answer.ts';
import { CELL_CHARACTERS, MAX_STATS_ROWS, STATS_REST_MS } from '../../limits.ts';
import { TopBar } from '../../ui/nav/top-bar.tsx';
import { type AddressChange, navigate, useAddress } from '../../ui/query/address.ts';
import { PinMenu } from '../../ui/saved/pin-menu.tsx';
import { NothingFound } from '../../ui/search/nothing-found.tsx';
import { RangePicker } from '../../ui/search/range-picker.tsx';
import { SearchBox } from '../../ui/search/search-box.tsx';
import { isNarrowed } from '../../ui/search/time-range.ts';
import { useLive } from '../../ui/search/use-live.ts';
import { Icon } from '../../ui/shell/icon.tsx';
import { LiveSwitch } from '../../ui/shell/live-switch.tsx';
import { Notices } from '../../ui/shell/notices.tsx';
import { LiveWriterProblem } from '../../ui/shell/problems.tsx';
import { NARROW, useMedia } from '../../ui/shell/use-media.ts';
import {
  isOverTime,
  parametersOf,
  type Question,
  questionIn,
  titleOf,
  VIEWS,
} from '../../ui/stats/question.ts';
import { StatsView } from '../../ui/stats/stats-view.tsx';
import { useStats } from '../../ui/stats/use-stats.ts';
import { oneLine } from '../../ui/text/readable.ts';
import { Controls } from './controls.tsx';
import { NoChart } from './no-chart.tsx';
import '../../ui/shell/page.css';
import '../../ui/shell/toolbar.css';
import './charts.css';

/** Names change seldom, but an empty page is waiting for its first. */
const FIELDS_REST_MS = 15_000;
const FIRST_FIELDS_REST_MS = 2000;

const FIELDS = 500;
const CSV_BUCKETS = 180;

export function ChartsPage() {
  const address = useAddress();
  return address ? <Charts address={address} /> : <TopBar page="charts" />;
}

function Charts({ address }: { address: URLSearchParams }) {
  const question = useMemo(() => questionIn(address), [address]);
  const isAsked = ['measure', 'field', 'by', 'view'].some((name) => address.has(name));
  const { signal, q, regex, since, until } = question;
  const search = { q, regex, since, until };
  const { whileLive, ...live } = useLive(search);
  const [repeats, setRepeats] = useState(0);
  const stats = useStats(isAsked ? question : undefined, useMedia(NARROW), whileLive(STATS_REST_MS), repeats);
  const fields = useLiveAnswer(
    (...request) => ask('fields', ...request),
    // A template's fields are not known here.
    { signal, ...search, q: question.extract ? '' : q, limit: FIELDS, values: 1 },
    whileLive(isAsked ? FIELDS_REST_MS : FIRST_FIELDS_REST_MS),
  );
  const leading = isAsked ? stats : fields;
  // The last answer stays while a query is mistyped, but not under controls that it does not match.
  const isRefused = stats.refusal !== undefined && stats.refusal.position === undefined;
  const answer = isAsked && !isRefused ? stats.answer : undefined;
  const hasFigures =
    answer?.times?.length !== 0 &&
    answer?.rows.some(({ values }) => Object.values(values).some((value) => value !== null));
  const hasNoRecords = answer?.rows.every(({ records }) => records === 0);
  const isEmpty = fields.answer?.total === 0 && isNarrowed(search) && (!isAsked || hasNoRecords);
  const title = isAsked ? titleOf(question) : 'Charts';
  const onChange = (change: AddressChange) =>
    navigate({
      field: '',
      agg: '',
      measure: question.measures,
      view: question.view === 'lines' ? '' : question.view,
      ...change,
    });

  useEffect(() => {
    document.title = `${oneLine(title, CELL_CHARACTERS)} · Lanner`;
  }, [title]);

  return (
    <>
      <TopBar page="charts">
        <SearchBox
          signal={signal}
          query={q}
          refusal={leading.refusal}
          onRepeat={() => setRepeats(repeats + 1)}
        />
        <RangePicker range={search} onChange={navigate} />
        <LiveSwitch subject="chart" state={live.state(leading.delay)} onClick={live.toggle} />
      </TopBar>
      <main className="charts" aria-busy={leading.isStale}>
        <Controls question={question} fields={fields.answer?.fields ?? []} onChange={onChange} />
        {isAsked && <Toolbar question={question} onChange={onChange} />}
        <Notices {...leading}>
          <LiveWriterProblem />
        </Notices>
        {isEmpty && <NothingFound signal={signal} search={search} />}
        {!isEmpty && answer && hasFigures && <StatsView stats={answer} onChange={onChange} />}
        {!isEmpty && fields.answer && (!isAsked || (answer && !hasFigures)) && (
          <NoChart question={question} fields={fields.answer.fields} isAsked={isAsked} />
        )}
      </main>
    </>
  );
}

function Toolbar({ question, onChange }: { question: Question; onChange(change: AddressChange): void }) {
  const limit = isOverTime(question) ? question.limit : MAX_STATS_ROWS;
  const size = question.view === 'number' ? { width: 3, height: 3 } : {};
  return (
    <div className="toolbar">
      <fieldset className="segments" aria-label="View">
        {Object.entries(VIEWS).map(([view, label]) => (
          <button
            key={view}
            type="button"
            aria-pressed={view === question.view.replace('points', 'lines')}
            onClick={() => onChange({ view: view === 'lines' ? '' : view })}
          >
            {label}
          </button>
        ))}
      </fieldset>
      <PinMenu
        panel={() => ({ title: titleOf(question), page: 'charts', address: location.search, ...size })}
      />
      <a
        className="button quiet"
        aria-label="CSV"
        href={urlOf('stats', { ...parametersOf(question, CSV_BUCKETS), limit, format: 'csv' })}
        download
      >
        <Icon name="download" />
        <span className="label">CSV</span>
      </a>
    </div>
  );
}
