import { memo } from 'react';
import type { Feed } from '../feed/feed.ts';
import { Facet } from './facet.tsx';
import { Fields } from './fields.tsx';
import { useSidebar } from './use-sidebar.ts';
import './sidebar.css';

/** Clicks edit `q`. It runs ahead of the feed's while a search is under way, so that quick clicks add up. */
export const Sidebar = memo(function Sidebar({ feed, q }: { feed: Feed; q: string }) {
  const { toggle } = useSidebar();
  return (
    <>
      <button type="button" className="sidebar-scrim" aria-label="Back to the records" onClick={toggle} />{' '}
      <aside className="sidebar" aria-label="Filters">
        <Facet feed={feed} q={q} title="Levels" name="level" />
        <Facet feed={feed} q={q} title="Services" name="service" />
        <Fields feed={feed} q={q} />
      </aside>
    </>
  );
});
