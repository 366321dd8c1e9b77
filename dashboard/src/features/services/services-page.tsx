'use client';

import { ask } from '../../api/client.ts';
import { useLiveAnswer } from '../../api/use-live-answer.ts';
import { SERVICES_REST_MS } from '../../limits.ts';
import { FirstRun } from '../../ui/first-run/first-run.tsx';
import { TopBar } from '../../ui/nav/top-bar.tsx';
import { navigate } from '../../ui/query/address.ts';
import type { TimeRange } from '../../ui/query/search.ts';
import { useSearch } from '../../ui/query/use-search.ts';
import { RangePicker } from '../../ui/search/range-picker.tsx';
import { ALL_TIME, isBounded } from '../../ui/search/time-range.ts';
import { useLive } from '../../ui/search/use-live.ts';
import { LiveSwitch } from '../../ui/shell/live-switch.tsx';
import { Notices } from '../../ui/shell/notices.tsx';
import { LiveWriterProblem } from '../../ui/shell/problems.tsx';
import { CallTable } from './call-table.tsx';
import { ServiceMap } from './service-map.tsx';
import { ServiceTable } from './service-table.tsx';
import '../../ui/shell/page.css';
import './services.css';

export function ServicesPage() {
  const search = useSearch();
  return search ? (
    <Services range={{ since: search.since, until: search.until }} />
  ) : (
    <TopBar page="services" />
  );
}

function Services({ range }: { range: TimeRange }) {
  const live = useLive(range);
  const answered = useLiveAnswer(
    (...request) => ask('services', ...request),
    range,
    live.whileLive(SERVICES_REST_MS),
  );
  const { answer } = answered;
  const isEmpty = answer?.services.length === 0;
  return (
    <>
      <TopBar page="services">
        <RangePicker range={range} onChange={navigate} />
        <LiveSwitch subject="page" state={live.state(answered.delay)} onClick={live.toggle} />
      </TopBar>
      <main className="searching" aria-busy={answered.isStale}>
        <Notices {...answered}>
          <LiveWriterProblem />
        </Notices>
        {isEmpty && !isBounded(range) && <FirstRun signal="traces" />}
        {isEmpty && isBounded(range) && (
          <div className="nothing-found">
            <h2>No spans in this time range</h2>
            <button type="button" className="link" onClick={() => navigate(ALL_TIME)}>
              Show all time
            </button>
          </div>
        )}
        {answer && !isEmpty && (
          <div className="service-parts">
            {answer.edges.length > 0 && <ServiceMap answer={answer} range={range} />}
            <ServiceTable services={answer.services} range={range} />
            {answer.edges.length > 0 && <CallTable answer={answer} range={range} />}
          </div>
        )}
      </main>
    </>
  );
}
