import { hrefTo, type PageName } from '../query/address.ts';
import { fieldIn } from '../query/clauses.ts';
import type { PageSignal } from '../query/search.ts';
import { conditionsOf } from '../query/term.ts';
import type { IconName } from '../shell/icon.tsx';

export interface Page {
  label: string;
  icon: IconName;
  /** After `g`. */
  key: string;
  /** A line is drawn between groups: what is searched, what sums it up, and what runs. */
  group: 'search' | 'analyse' | 'operate';
  /** Without one, it has no search box. */
  signal?: PageSignal;
}

/** In the order of the navigation. A page that is added here gets its link, its command and its key. */
export const PAGES: Record<PageName, Page> = {
  logs: { label: 'Logs', icon: 'logs', key: 'l', group: 'search', signal: 'logs' },
  traces: { label: 'Traces', icon: 'traces', key: 't', group: 'search', signal: 'traces' },
  services: { label: 'Services', icon: 'services', key: 's', group: 'analyse' },
  charts: { label: 'Charts', icon: 'chart', key: 'c', group: 'analyse', signal: 'logs' },
  checkpoints: { label: 'Checkpoints', icon: 'flag', key: 'k', group: 'operate' },
  devices: { label: 'Devices', icon: 'chip', key: 'd', group: 'operate' },
  pipeline: { label: 'Pipeline', icon: 'pulse', key: 'p', group: 'operate' },
};

export const PAGE_NAMES = Object.keys(PAGES) as PageName[];

/** Fields that mean the same in every signal: where a record comes from, and which request it belongs to. */
const SHARED_FIELD =
  /^(?:service|trace_id|span_id)$|^(?:resource|service|deployment|host|container|k8s|cloud|process)\./;

const FAILED = { logs: 'level:error', traces: 'status:error' };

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
  const [q, since, until, held] = ['q', 'since', 'until', 'signal'].map((name) => address.get(name) ?? '');
  const from = PAGES[page].signal ?? (held === 'traces' ? held : 'logs');
  const to = PAGES[target].signal;
  const search = to
    ? { q: translated(q, from, to), signal: '' }
    : { q, signal: q && from !== 'logs' ? from : '' };
  return hrefTo(target, { ...search, since, until });
}
