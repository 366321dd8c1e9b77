import { hrefTo } from '../../../ui/query/address.ts';
import { PageLink } from '../../../ui/query/page-link.tsx';
import { Icon } from '../../../ui/shell/icon.tsx';

export const CLOSED = { trace: '', span: '', log: '' };

export function BackLink() {
  return (
    <PageLink className="button" change={CLOSED} aria-label="Back to the list" title="Back to the list (Esc)">
      <Icon name="back" />
    </PageLink>
  );
}

/** Over all time, because a trace may lie outside the range. */
export function hrefOfLogs(traceId: string, record = ''): string {
  return hrefTo('logs', { q: `trace_id:${traceId}`, record });
}
