/** The page's address holds all of its state, so that a view can be shared and Back undoes a step. */

import { useMemo, useSyncExternalStore } from 'react';

/** An empty text or list removes a parameter. */
export type AddressChange = Record<string, string | string[]>;

const PAGES = {
  logs: './',
  traces: './traces',
  services: './services',
  charts: './charts',
  compare: './compare',
  boards: './boards',
  checkpoints: './checkpoints',
  devices: './devices',
  pipeline: './pipeline',
};

export type PageName = keyof typeof PAGES;

/** Browsers announce Back and Forward, but not a change that the page itself makes. */
const NAVIGATED = 'lanner:navigated';

function subscribe(onChange: () => void): () => void {
  const subscription = new AbortController();
  for (const name of ['popstate', NAVIGATED])
    addEventListener(name, onChange, { signal: subscription.signal });
  return () => subscription.abort();
}

/** Undefined in the exported HTML, which has no address. */
export function useAddress(): URLSearchParams | undefined {
  const queryString = useSyncExternalStore(
    subscribe,
    () => location.search,
    () => undefined,
  );
  return useMemo(
    () => (queryString === undefined ? undefined : new URLSearchParams(queryString)),
    [queryString],
  );
}

/** One parameter, or '' without it. A change to another one does not draw the component again. */
export function useParameter(name: string): string {
  return useSyncExternalStore(
    subscribe,
    () => new URLSearchParams(location.search).get(name) ?? '',
    () => '',
  );
}

/** With its `?`, or empty. Colons stay as they are, so that an address can be read. */
export function changed(queryString: string, change: AddressChange): string {
  const before = new URLSearchParams(queryString);
  const names = new Set([...before.keys(), ...Object.keys(change)]);
  const pairs = [...names].flatMap((name) => {
    const values = Object.hasOwn(change, name) ? [change[name]].flat() : before.getAll(name);
    return values.filter(Boolean).map((value) => [name, value]);
  });
  const text = new URLSearchParams(pairs).toString().replaceAll('%3A', ':');
  return text && `?${text}`;
}

/** Keeps all other parameters. Returns false when the address says so already. */
export function navigate(change: AddressChange, entry: 'push' | 'replace' = 'push'): boolean {
  const queryString = changed(location.search, change);
  if (queryString === changed(location.search, {})) return false;
  history[`${entry}State`](null, '', location.pathname + queryString);
  dispatchEvent(new Event(NAVIGATED));
  return true;
}

/** A relative link with just these parameters, and the time zone of the present page. */
export function hrefTo(page: PageName, parameters: AddressChange = {}): string {
  const tz = typeof location === 'undefined' ? null : new URLSearchParams(location.search).get('tz');
  return PAGES[page] + changed('', { ...parameters, tz: parameters.tz ?? tz ?? '' });
}
