import { memo } from 'react';
import { navigate, useParameter } from '../../../ui/query/address.ts';
import type { Search } from '../../../ui/query/search.ts';
import { SearchActions } from '../../../ui/saved/search-actions.tsx';
import { ExportLinks } from '../../../ui/search/export-links.tsx';
import { Icon } from '../../../ui/shell/icon.tsx';
import { Menu } from '../../../ui/shell/menu.tsx';
import { SidebarSwitch } from '../../../ui/sidebar/sidebar.tsx';
import { ColumnChooser } from './column-chooser.tsx';
import '../../../ui/shell/toolbar.css';

export const Toolbar = memo(function Toolbar({ search }: { search: Search }) {
  const isPatterns = useParameter('view') === 'patterns';
  const isWrapped = useParameter('wrap') === 'on';
  return (
    <div className="toolbar">
      <SidebarSwitch />
      <fieldset className="segments" aria-label="View">
        <button type="button" aria-pressed={!isPatterns} onClick={() => navigate({ view: '' })}>
          Records
        </button>
        <button type="button" aria-pressed={isPatterns} onClick={() => navigate({ view: 'patterns' })}>
          Patterns
        </button>
      </fieldset>
      {!isPatterns && (
        <>
          <button
            type="button"
            className="button quiet"
            aria-label="Wrap"
            aria-pressed={isWrapped}
            onClick={() => navigate({ wrap: isWrapped ? '' : 'on' })}
          >
            <Icon name="wrap" />
            <span className="label">Wrap</span>
          </button>
          <Menu label="Columns" icon="columns">
            {() => <ColumnChooser search={search} />}
          </Menu>
        </>
      )}
      <SearchActions page="logs" search={search} />
      <Menu label="Export" icon="download">
        {(close) => <ExportLinks signal="logs" search={search} onStart={close} />}
      </Menu>
    </div>
  );
});
