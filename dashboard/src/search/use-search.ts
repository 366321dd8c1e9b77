import { useMemo, useSyncExternalStore } from 'react';
import { formatSearch, parseSearch, type Search } from './search.ts';

/** Browsers announce Back and Forward, but not a change that the page itself makes. */
const NAVIGATED = 'lanner:navigated';

function subscribe(onChange: () => void): () => void {
  const subscription = new AbortController();
  for (const name of ['popstate', NAVIGATED])
    addEventListener(name, onChange, { signal: subscription.signal });
  return () => subscription.abort();
}

/** The search in the page's address. Undefined in the exported HTML, which has no address. */
export function useSearch(): Search | undefined {
  const queryString = useSyncExternalStore(
    subscribe,
    () => location.search,
    () => undefined,
  );
  return useMemo(() => (queryString === undefined ? undefined : parseSearch(queryString)), [queryString]);
}

/** Returns false when the address says so already. */
export function navigate(change: Partial<Search>, entry: 'push' | 'replace' = 'push'): boolean {
  const current = parseSearch(location.search);
  const queryString = formatSearch({ ...current, ...change });
  if (queryString === formatSearch(current)) return false;
  history[`${entry}State`](null, '', location.pathname + queryString);
  dispatchEvent(new Event(NAVIGATED));
  return true;
}
