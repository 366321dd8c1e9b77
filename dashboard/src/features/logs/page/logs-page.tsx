'use client';

import { Activity, memo, useEffect, useSyncExternalStore } from 'react';
import { FirstRun } from '../../../ui/first-run/first-run.tsx';
import { TopBar } from '../../../ui/nav/top-bar.tsx';
import { navigate, useParameter } from '../../../ui/query/address.ts';
import type { Search } from '../../../ui/query/search.ts';
import { useSearch } from '../../../ui/query/use-search.ts';
import { NothingFound } from '../../../ui/search/nothing-found.tsx';
import { RangePicker } from '../../../ui/search/range-picker.tsx';
import { SearchBox } from '../../../ui/search/search-box.tsx';
import { isNarrowed } from '../../../ui/search/time-range.ts';
import { type LiveState, LiveSwitch } from '../../../ui/shell/live-switch.tsx';
import { useShortcuts } from '../../../ui/shell/use-shortcuts.ts';
import { Sidebar } from '../../../ui/sidebar/sidebar.tsx';
import { useCounts } from '../../../ui/sidebar/use-counts.ts';
import { useSidebar } from '../../../ui/sidebar/use-sidebar.ts';
import { useFeed } from '../feed/use-feed.ts';
import { Histogram } from '../histogram/histogram.tsx';
import { RecordList } from '../list/record-list.tsx';
import { useReading } from '../list/use-reading.ts';
import { Patterns } from '../patterns/patterns.tsx';
import { Toolbar } from '../toolbar/toolbar.tsx';
import { FeedNotices } from './feed-notices.tsx';
import { OpenRecord } from './open-record.tsx';
import '../../../ui/shell/page.css';

const NO_FEED = { subscribe: () => () => {}, view: () => undefined };

/** The page is drawn again at each arrival, and these have nothing to do with that. */
const StillSearchBox = memo(SearchBox);
const StillRangePicker = memo(RangePicker);
const StillHistogram = memo(Histogram);
const StillPatterns = memo(Patterns);

export function LogsPage() {
  const search = useSearch();
  return search ? <Logs search={search} /> : <TopBar page="logs" />;
}

function Logs({ search }: { search: Search }) {
  const state = useFeed(search);
  const { feed } = state;
  const source = feed ?? NO_FEED;
  const view = useSyncExternalStore(source.subscribe, source.view);
  const isPatterns = useParameter('view') === 'patterns';
  const reading = useReading(feed, !isPatterns);
  const sidebar = useSidebar();
  const counts = useCounts(feed, 'logs', sidebar.isShown);
  useShortcuts({ Escape: reading.close });

  useEffect(() => {
    document.title = search.q ? `${search.q} · Lanner` : 'Lanner';
  }, [search.q]);

  const liveState = (): LiveState => {
    if (!feed?.isLive) return 'past';
    if (view?.tailProblem) return 'lost';
    return reading.isHeld ? 'held' : 'live';
  };
  const toggleLive = (): void => {
    if (!feed?.isLive) navigate({ until: '', record: '' });
    else if (reading.isHeld) reading.follow();
    else reading.change({ isPaused: true });
  };

  const hasRecords = view !== undefined && view.records.length > 0;
  const isFirstRun = feed && !hasRecords && !isNarrowed(feed.search);
  // Only the list can be paused.
  const hasSwitch = feed && !(isPatterns && feed.isLive);
  return (
    <>
      <TopBar page="logs">
        <StillSearchBox signal="logs" query={search.q} refusal={state.refusal} onRepeat={state.reload} />
        <StillRangePicker range={search} onChange={navigate} />
        {hasSwitch && <LiveSwitch subject="list" state={liveState()} onClick={toggleLive} />}
      </TopBar>
      <main className="logs searching" aria-busy={state.isSearching}>
        {feed && !isFirstRun && <Toolbar search={feed.search} />}
        <div className="panes">
          {/* Hidden, it asks for nothing, and remembers which fields were open. */}
          <Activity mode={sidebar.isShown ? 'visible' : 'hidden'}>
            {feed && !isFirstRun && (
              <Sidebar
                subject={feed}
                signal="logs"
                counts={counts.facets}
                q={state.refusal ? feed.search.q : search.q}
              />
            )}
          </Activity>
          <div className="results">
            {feed && hasRecords && <StillHistogram {...counts.plot} />}
            <FeedNotices state={state} view={view} />
            {feed && hasRecords && isPatterns && <StillPatterns search={feed.search} />}
            {feed && hasRecords && !isPatterns && (
              <RecordList key={state.feedKey} feed={feed} view={view} reading={reading} />
            )}
            {feed &&
              !hasRecords &&
              (isFirstRun ? (
                <FirstRun signal="logs" />
              ) : (
                <NothingFound
                  signal="logs"
                  search={feed.search}
                  remark={feed.isLive ? 'New matches will appear here.' : ''}
                />
              ))}
          </div>
          {view && reading.openId && (
            <OpenRecord id={reading.openId} records={view.records} onClose={reading.close} />
          )}
        </div>
      </main>
    </>
  );
}
