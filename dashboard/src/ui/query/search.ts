/** The API's `since` and `until`: RFC 3339, `now`, a duration ago, or empty for an open end. */
export type TimeRange = { since: string; until: string };

/** What the page shows. Its names are those of the page's address and of the API alike. */
export type Search = TimeRange & { q: string; regex: string };

const NAMES = ['q', 'regex', 'since', 'until'] as const;

export function parseSearch(queryString: string): Search {
  const parameters = new URLSearchParams(queryString);
  const [q, regex, since, until] = NAMES.map((name) => parameters.get(name) ?? '');
  return { q, regex, since, until };
}

/** Whose records a page searches. */
export type PageSignal = 'logs' | 'traces';

export const signalIn = (address: URLSearchParams): PageSignal =>
  address.get('signal') === 'traces' ? 'traces' : 'logs';

/** The route that lists a signal's records. */
export const LIST_ROUTES = { logs: 'logs', traces: 'spans' } as const;

/** The query for all that counts as an error. */
export const ANY_ERROR = { logs: 'level:>=error', traces: 'status:error' };
