import { memo } from 'react';
import type { Subject } from '../../api/use-summary.ts';
import type { PageSignal } from '../query/search.ts';
import { Icon } from '../shell/icon.tsx';
import { Facet } from './facet.tsx';
import { Fields } from './fields.tsx';
import { FACETS, type FacetCounts } from './use-counts.ts';
import { useSidebar } from './use-sidebar.ts';
import './sidebar.css';

const StillFields = memo(Fields);

/** Clicks edit `q`. It runs ahead of the subject's while a search is under way, so that quick clicks add up. */
export const Sidebar = memo(function Sidebar({
  subject,
  signal,
  q,
  counts,
}: {
  subject: Subject;
  signal: PageSignal;
  q: string;
  counts: FacetCounts;
}) {
  const { toggle } = useSidebar();
  return (
    <>
      <button type="button" className="sidebar-scrim" aria-label="Back to the records" onClick={toggle} />{' '}
      <aside className="sidebar" aria-label="Filters">
        {Object.entries(FACETS[signal]).map(([title, name]) => (
          <Facet key={name} counts={counts} q={q} title={title} name={name} />
        ))}
        <StillFields subject={subject} q={q} hasColumns={signal === 'logs'} />
      </aside>
    </>
  );
});

export function SidebarSwitch() {
  const { isShown, toggle } = useSidebar();
  return (
    <button
      type="button"
      className="button quiet"
      aria-label="Filters"
      aria-expanded={isShown}
      onClick={toggle}
    >
      <Icon name="sidebar" />
      <span className="label">Filters</span>
    </button>
  );
}
