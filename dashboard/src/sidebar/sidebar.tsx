import { memo } from 'react';
import type { Feed } from '../feed/feed.ts';
import { Facet } from './facet.tsx';
import { Fields } from './fields.tsx';
import { useSidebar } from './use-sidebar.ts';
import './sidebar.css';

export const Sidebar = memo(function Sidebar({ feed }: { feed: Feed }) {
  const { toggle } = useSidebar();
  return (
    <>
      <button type="button" className="sidebar-scrim" aria-label="Back to the records" onClick={toggle} />{' '}
      <aside className="sidebar" aria-label="Filters">
        <Facet feed={feed} title="Levels" name="level" />
        <Facet feed={feed} title="Services" name="service" />
        <Fields feed={feed} />
      </aside>
    </>
  );
});
