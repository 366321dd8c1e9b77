import { Activity, useEffect, useMemo, useState } from 'react';
import { ask } from '../../../api/client.ts';
import { useLiveAnswer } from '../../../api/use-live-answer.ts';
import type { Subject } from '../../../api/use-summary.ts';
import { CELL_CHARACTERS, LISTED_TRACES, MAX_LISTED_TRACES, TRACES_REST_MS } from '../../../limits.ts';
import { FirstRun } from '../../../ui/first-run/first-run.tsx';
import { TopBar } from '../../../ui/nav/top-bar.tsx';
import { navigate, useParameter } from '../../../ui/query/address.ts';
import type { Search } from '../../../ui/query/search.ts';
import { SearchActions } from '../../../ui/saved/search-actions.tsx';
import { ExportLinks } from '../../../ui/search/export-links.tsx';
import { NothingFound } from '../../../ui/search/nothing-found.tsx';
import { RangePicker } from '../../../ui/search/range-picker.tsx';
import { SearchBox } from '../../../ui/search/search-box.tsx';
import { isNarrowed } from '../../../ui/search/time-range.ts';
import { useLive } from '../../../ui/search/use-live.ts';
import { Icon } from '../../../ui/shell/icon.tsx';
import { LiveSwitch } from '../../../ui/shell/live-switch.tsx';
import { Menu } from '../../../ui/shell/menu.tsx';
import { Notices } from '../../../ui/shell/notices.tsx';
import { LiveWriterProblem } from '../../../ui/shell/problems.tsx';
import { Sidebar, SidebarSwitch } from '../../../ui/sidebar/sidebar.tsx';
import { useCounts } from '../../../ui/sidebar/use-counts.ts';
import { useSidebar } from '../../../ui/sidebar/use-sidebar.ts';
import { formatAmount } from '../../../ui/text/count.ts';
import { oneLine } from '../../../ui/text/readable.ts';
import { Durations } from './durations.tsx';
import { TraceList } from './trace-list.tsx';
import './search.css';

export function TraceSearch({ search }: { search: Search }) {
  const sort = useParameter('sort') === 'duration' ? 'duration' : '';
  const through = useParameter('through');
  const live = useLive(search);
  const sidebar = useSidebar();
  const [limit, setLimit] = useState(LISTED_TRACES);
  const [repeats, setRepeats] = useState(0);
  const question = { ...search, sort, through, limit };
  const listed = useLiveAnswer(
    async (_parameters, ...rest) => ({
      ...(await ask('traces', question, ...rest)),
      search,
      key: JSON.stringify([search, sort, through]),
    }),
    { ...question, repeats },
    live.whileLive(TRACES_REST_MS),
  );
  const { answer } = listed;
  // While a query is mistyped, all of the page stays with the last one that worked.
  const shown = answer?.search;
  const subject = useMemo(
    (): Subject | undefined =>
      shown && {
        search: { ...shown, signal: 'traces', repeats },
        isLive: live.isLive,
        // Without a tail, there may always be new matches.
        get arrivals() {
          return Date.now();
        },
      },
    [shown, live.isLive, repeats],
  );

  const counts = useCounts(subject, 'traces', sidebar.isShown);

  useEffect(() => {
    document.title = `${search.q || 'Traces'} · Lanner`;
  }, [search.q]);

  const isEmpty = answer?.traces.length === 0;
  const isFirstRun = isEmpty && shown && !isNarrowed(shown) && !through;
  return (
    <>
      <TopBar page="traces">
        <SearchBox
          signal="traces"
          query={search.q}
          refusal={listed.refusal}
          onRepeat={() => setRepeats(repeats + 1)}
        />
        <RangePicker range={search} onChange={navigate} />
        <LiveSwitch subject="list" state={live.state(listed.delay)} onClick={live.toggle} />
      </TopBar>
      <main className="searching" aria-busy={listed.isStale}>
        {shown && !isFirstRun && <Toolbar search={shown} sort={sort} through={through} />}
        <div className="panes">
          <Activity mode={sidebar.isShown ? 'visible' : 'hidden'}>
            {subject && !isFirstRun && (
              <Sidebar
                subject={subject}
                signal="traces"
                counts={counts.facets}
                q={listed.refusal ? subject.search.q : search.q}
              />
            )}
          </Activity>
          <div className="results">
            {subject && !isEmpty && <Durations {...counts.plot} />}
            <Notices {...listed}>
              <LiveWriterProblem />
              {answer?.examined && (
                <p>
                  Only the {formatAmount(answer.examined, 'trace')} with the {sort ? 'longest' : 'newest'}{' '}
                  matching spans were compared. Narrow the search to compare all.
                </p>
              )}
            </Notices>
            {answer && !isEmpty && (
              <TraceList
                key={answer.key}
                traces={answer.traces}
                onMore={
                  answer.traces.length === limit && limit < MAX_LISTED_TRACES
                    ? () => setLimit(Math.min(MAX_LISTED_TRACES, limit * 4))
                    : undefined
                }
              />
            )}
            {isEmpty &&
              shown &&
              (isFirstRun ? (
                <FirstRun signal="traces" />
              ) : (
                <NothingFound
                  signal="traces"
                  search={shown}
                  remark="A trace is listed when one of its spans meets all conditions."
                />
              ))}
          </div>
        </div>
      </main>
    </>
  );
}

function Toolbar({ search, sort, through }: { search: Search; sort: string; through: string }) {
  return (
    <div className="toolbar">
      <SidebarSwitch />
      <fieldset className="segments" aria-label="Order">
        <button type="button" aria-pressed={!sort} onClick={() => navigate({ sort: '' })}>
          Newest
        </button>
        <button type="button" aria-pressed={Boolean(sort)} onClick={() => navigate({ sort: 'duration' })}>
          Longest
        </button>
      </fieldset>
      {through && (
        <button
          type="button"
          className="button quiet"
          aria-pressed="true"
          title="Also list traces without this service"
          onClick={() => navigate({ through: '' })}
        >
          Through <bdi>{oneLine(through, CELL_CHARACTERS)}</bdi>
          <Icon name="close" />
        </button>
      )}
      <SearchActions page="traces" search={search} />
      <Menu label="Export" icon="download">
        {(close) => <ExportLinks signal="traces" search={search} onStart={close} />}
      </Menu>
    </div>
  );
}
