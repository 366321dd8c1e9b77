import { conditionsOf, fieldIn } from '@lanner/protocol/query';
import { hrefTo, type PageName } from '../query/address.ts';
import { type PageSignal, parseSearch, signalIn } from '../query/search.ts';
import type { IconName } from '../shell/icon.tsx';

export interface Page {
  label: string;
  icon: IconName;
  /** After `g`. */
  key: string;
  /** A line is drawn between groups: what is searched, what sums it up, and what runs. */
  group: 'search' | 'analyse' | 'operate';
  /** Without one, it has no search box. With `either`, the address's `signal` says which. */
  signal?: PageSignal | 'either';
}

/** In the order of the navigation. A page that is added here gets its link, its command and its key. */
export const PAGES: Record<PageName, Page> = {
  logs: { label: 'Logs', icon: 'logs', key: 'l', group: 'search', signal: 'logs' },
  traces: { label: 'Traces', icon: 'traces', key: 't', group: 'search', signal: 'traces' },
  services: { label: 'Services', icon: 'services', key: 's', group: 'analyse' },
  charts: { label: 'Charts', icon: 'chart', key: 'c', group: 'analyse', signal: 'either' },
  compare: { label: 'Compare', icon: 'compare', key: 'm', group: 'analyse', signal: 'either' },
  boards: { label: 'Boards', icon: 'board', key: 'b', group: 'analyse', signal: 'logs' },
  checkpoints: { label: 'Checkpoints', icon: 'flag', key: 'k', group: 'operate' },
  devices: { label: 'Devices', icon: 'chip', key: 'd', group: 'operate' },
  pipeline: { label: 'Pipeline', icon: 'pulse', key: 'p', group: 'operate' },
};

export const PAGE_NAMES = Object.keys(PAGES) as PageName[];

/** Fields that mean the same in every signal: where a record comes from, and which request it belongs to. */
const SHARED_FIELD =
  /^(?:service|trace_id|span_id)$|^(?:resource|service|deployment|host|container|k8s|cloud|process)\./;

export const FAILED = { logs: 'level:error', traces: 'status:error' };

/** The conditions of `q` that still apply to another signal. */
export function translated(q: string, from: PageSignal, to: PageSignal): string {
  if (from === to) return q;
  const kept = conditionsOf(q).flatMap((condition) => {
    if (condition === FAILED[from]) return FAILED[to];
    return SHARED_FIELD.test(fieldIn(condition.replace(/^(?:-|NOT )/, ''))?.name ?? '') ? condition : [];
  });
  return kept.join(' ');
}

/** A link that keeps the time range and the search. A page without a search box holds it for the next, with its `signal`. */
export function hrefFrom(page: PageName, address: URLSearchParams, target: PageName): string {
  const { q, regex, since, until } = parseSearch(`${address}`);
  const [own, wanted] = [page, target].map((name) =>
    PAGES[name].signal === 'either' ? undefined : PAGES[name].signal,
  );
  const from = own ?? signalIn(address);
  const to = wanted ?? from;
  const isHeld = !wanted && from !== 'logs' && (q || regex || PAGES[target].signal);
  return hrefTo(target, {
    q: translated(q, from, to),
    regex: from === to ? regex : '',
    signal: isHeld ? from : '',
    since,
    until,
  });
}
