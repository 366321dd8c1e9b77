import type { LogRecord } from '@lanner/protocol/api-types';
import { useEffect, useId } from 'react';
import { ROW_CHARACTERS } from '../../limits.ts';
import { navigate, useParameter } from '../query/address.ts';
import { CopyAction } from '../shell/copy-action.tsx';
import { Icon } from '../shell/icon.tsx';
import { useShortcuts } from '../shell/use-shortcuts.ts';
import { oneLine } from '../text/readable.ts';
import { formatTime, useZone } from '../text/time.ts';
import { RecordFields } from './record-fields.tsx';
import { Surroundings } from './surroundings.tsx';
import { TraceTimeline } from './trace-timeline.tsx';
import './record.css';

/** By the address's `tab`. */
const TABS = [
  { tab: '', label: 'Fields' },
  { tab: 'surrounding', label: 'Surrounding' },
  { tab: 'trace', label: 'Trace' },
];

export function RecordPanel({ record, onClose }: { record: LogRecord; onClose(): void }) {
  const id = useId();
  const zone = useZone();
  const wanted = useParameter('tab');
  const tabs = TABS.filter(({ tab }) => tab !== 'trace' || record.traceId);
  const chosen = tabs.find(({ tab }) => tab === wanted) ?? tabs[0];

  useEffect(() => forgetViewIfClosed, []);

  const turn = (step: number): void => {
    const { tab } = tabs[(tabs.indexOf(chosen) + step + tabs.length) % tabs.length];
    navigate({ tab });
    if (document.activeElement?.role === 'tab') document.getElementById(id + tab)?.focus();
  };
  useShortcuts({ ArrowLeft: () => turn(-1), ArrowRight: () => turn(1) });

  return (
    <aside className="record" aria-label="Record">
      <header>
        <span className="level" data-level={record.level}>
          {record.level}
        </span>
        <h2>{oneLine(record.service, ROW_CHARACTERS)}</h2>
        <CopyAction label="Copy link" caption="Link" icon="link" text={() => linkTo(record)} />
        <CopyAction label="Copy JSON" caption="JSON" text={() => JSON.stringify(record, null, 2)} />
        <button type="button" className="button quiet square" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      </header>
      <div className="record-tabs">
        <div role="tablist" aria-label="Views of the record">
          {tabs.map(({ tab, label }) => (
            <button
              key={tab}
              id={id + tab}
              type="button"
              role="tab"
              aria-selected={tab === chosen.tab}
              tabIndex={tab === chosen.tab ? 0 : -1}
              onClick={() => navigate({ tab })}
            >
              {label}
            </button>
          ))}
        </div>
        <time dateTime={record.time}>{formatTime(Date.parse(record.time), zone)}</time>
      </div>
      <div
        key={chosen.tab === 'trace' ? record.traceId : record.id + chosen.tab}
        className="record-contents"
        role="tabpanel"
        aria-labelledby={id + chosen.tab}
      >
        {chosen.tab === '' && <RecordFields record={record} />}
        {chosen.tab === 'surrounding' && <Surroundings record={record} />}
        {chosen.tab === 'trace' && record.traceId && (
          <TraceTimeline record={record} traceId={record.traceId} />
        )}
      </div>
    </aside>
  );
}

/** The panel also goes for a moment while another record loads, and that one keeps the view. */
function forgetViewIfClosed(): void {
  if (new URLSearchParams(location.search).has('record')) return;
  navigate({ tab: '', around: '', before: '', after: '' }, 'replace');
}

/** The page as it is. The record is found by its id, so the link outlives a range such as the last hour. */
function linkTo({ id }: LogRecord): string {
  const link = new URL(location.href);
  link.searchParams.set('record', id);
  return link.href;
}
