import { useCallback, useEffect, useState } from 'react';
import { ask, Refusal } from '../../../api/client.ts';
import { PAGE_RECORDS } from '../../../limits.ts';
import type { Search } from '../../../ui/query/search.ts';
import { Feed } from './feed.ts';

export interface FeedState {
  /** Of the last search that succeeded. It stays, and stays live, until another one does. */
  feed: Feed | undefined;
  /** Differs for each feed. */
  feedKey: number;
  isSearching: boolean;
  /** Why the search under way is being retried. */
  delay: string | undefined;
  refusal: Refusal | undefined;
  reload(): void;
}

interface Outcome {
  search: Search;
  reloads: number;
  delay?: string;
  refusal?: Refusal;
}

export function useFeed(search: Search): FeedState {
  const [{ feed, feedKey }, setShown] = useState<{ feed?: Feed; feedKey: number }>({ feedKey: 0 });
  const [lastOutcome, setOutcome] = useState<Outcome>();
  const [reloads, setReloads] = useState(0);

  useEffect(() => {
    const superseded = new AbortController();
    const { signal } = superseded;
    const report = (details?: Partial<Outcome>): void => setOutcome({ search, reloads, ...details });
    ask('logs', { ...search, limit: PAGE_RECORDS }, signal, (delay) => report({ delay })).then(
      (page) => {
        if (signal.aborted) return;
        const found = new Feed(search, page);
        setShown((shown) => ({ feed: found, feedKey: shown.feedKey + 1 }));
        report();
      },
      (error: unknown) => {
        if (!signal.aborted && error instanceof Refusal) report({ refusal: error });
      },
    );
    return () => superseded.abort();
  }, [search, reloads]);

  useEffect(() => {
    feed?.start();
    return () => feed?.close();
  }, [feed]);

  const reload = useCallback(() => setReloads((count) => count + 1), []);
  const outcome = lastOutcome?.search === search && lastOutcome.reloads === reloads ? lastOutcome : undefined;
  const isSearching = !outcome || outcome.delay !== undefined;
  return { feed, feedKey, isSearching, delay: outcome?.delay, refusal: outcome?.refusal, reload };
}
