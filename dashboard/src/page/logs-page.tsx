'use client';

import { useEffect, useSyncExternalStore } from 'react';
import { useFeed } from '../feed/use-feed.ts';
import { Histogram } from '../histogram/histogram.tsx';
import { RecordList } from '../list/record-list.tsx';
import { FOLLOWING, isHeld, useReading } from '../list/use-reading.ts';
import { RangePicker } from '../search/range-picker.tsx';
import type { Search } from '../search/search.ts';
import { SearchBox } from '../search/search-box.tsx';
import { navigate, useSearch } from '../search/use-search.ts';
import { TopBar } from '../shell/top-bar.tsx';
import { type LiveState, LiveSwitch } from './live-switch.tsx';
import { NothingFound } from './nothing-found.tsx';
import { Notices } from './notices.tsx';
import './page.css';

const NO_FEED = { subscribe: () => () => {}, view: () => undefined };

export function LogsPage() {
  const search = useSearch();
  return search ? <Logs search={search} /> : <TopBar page="logs" />;
}

function Logs({ search }: { search: Search }) {
  const state = useFeed(search);
  const { feed } = state;
  const source = feed ?? NO_FEED;
  const view = useSyncExternalStore(source.subscribe, source.view);
  const [reading, onReading] = useReading(feed);

  useEffect(() => {
    document.title = search.q ? `${search.q} · Lanner` : 'Lanner';
  }, [search.q]);

  const liveState = (): LiveState => {
    if (!feed?.isLive) return 'past';
    if (view?.tailProblem) return 'lost';
    return isHeld(reading) ? 'held' : 'live';
  };
  const toggleLive = (): void => {
    if (feed?.isLive) onReading(isHeld(reading) ? FOLLOWING : { isPaused: true });
    else navigate({ until: '' });
  };

  const hasRecords = view !== undefined && view.records.length > 0;
  return (
    <>
      <TopBar page="logs">
        <SearchBox query={search.q} refusal={state.refusal} onRepeat={state.reload} />
        <RangePicker range={search} onChange={navigate} />
        {feed && <LiveSwitch state={liveState()} onClick={toggleLive} />}
      </TopBar>
      <main className="logs" aria-busy={state.isSearching}>
        {feed && hasRecords && <Histogram feed={feed} />}
        <Notices state={state} view={view} />
        {feed && hasRecords && (
          <RecordList key={state.feedKey} feed={feed} view={view} reading={reading} onReading={onReading} />
        )}
        {feed && !hasRecords && <NothingFound feed={feed} />}
      </main>
    </>
  );
}
