import { type CSSProperties, useEffect, useLayoutEffect, useMemo, useRef } from 'react';
import { CELL_CHARACTERS, PAGE_RECORDS } from '../../../limits.ts';
import { useParameter } from '../../../ui/query/address.ts';
import { fieldsAmong, useColumns } from '../../../ui/query/columns.ts';
import { Icon } from '../../../ui/shell/icon.tsx';
import { formatCount } from '../../../ui/text/count.ts';
import { oneLine } from '../../../ui/text/readable.ts';
import { useZone } from '../../../ui/text/time.ts';
import type { Feed, FeedView } from '../feed/feed.ts';
import { ListEnd } from './list-end.tsx';
import { RowCells } from './row.tsx';
import { useGrid } from './use-grid.ts';
import type { Reading } from './use-reading.ts';
import { useRows } from './use-rows.ts';
import { useSelection } from './use-selection.ts';
import './list.css';

export function RecordList({ feed, view, reading }: { feed: Feed; view: FeedView; reading: Reading }) {
  const { records, older, unseen } = view;
  const { selectedId, isScrolled } = reading;
  const columns = useColumns();
  const isWrapped = useParameter('wrap') === 'on';
  const zone = useZone();
  const { q } = feed.search;
  const look = useMemo(() => ({ columns, isWrapped, zone, q }), [columns, isWrapped, zone, q]);
  const grid = { '--tracks': useGrid(records, columns) } as CSSProperties;

  const scroller = useRef<HTMLDivElement>(null);
  const { virtualizer, rowPx } = useRows(scroller, records.length, isWrapped);
  const rows = virtualizer.getVirtualItems();
  const selection = useSelection(records, reading, virtualizer);

  const isNearEnd = records.length - (rows.at(-1)?.index ?? 0) < PAGE_RECORDS / 2;
  // Only while held: a list that follows might drop the page again at the next arrival.
  const shouldLoad = isNearEnd && reading.isHeld;
  useEffect(() => {
    if (shouldLoad && view.older === 'more') feed.loadOlder();
  }, [feed, shouldLoad, view]);

  useLayoutEffect(() => {
    if (!isScrolled) scroller.current?.scrollTo({ top: 0 });
  }, [isScrolled]);

  const loadOlder = (): void => {
    reading.change({ isPaused: true });
    feed.loadOlder();
  };
  const isSelectionDrawn = rows.some(({ index }) => records[index].id === selectedId);
  return (
    <div className="list" data-wrapped={isWrapped}>
      {unseen > 0 && (
        <button type="button" className="button primary unseen" onClick={reading.follow}>
          <Icon name="up" />
          {formatCount(unseen)} new
        </button>
      )}
      {fieldsAmong(columns).length > 0 && <Headings columns={columns} grid={grid} />}
      <div
        ref={scroller}
        className="scroller"
        style={grid}
        onScroll={({ currentTarget: { scrollTop } }) => {
          if (scrollTop > 0 !== isScrolled) reading.change({ isScrolled: scrollTop > 0 });
        }}
      >
        <div
          role="listbox"
          tabIndex={0}
          aria-label="Records"
          aria-activedescendant={isSelectionDrawn ? `record-${selectedId}` : undefined}
          style={{ height: virtualizer.getTotalSize() }}
          {...selection}
        >
          {rows.map(({ index, start }) => (
            // biome-ignore lint/a11y/useFocusableInteractive: the list keeps the focus, since rows come and go
            <div
              key={records[index].id}
              id={`record-${records[index].id}`}
              role="option"
              className="row"
              aria-selected={records[index].id === selectedId}
              aria-posinset={index + 1}
              aria-setsize={older === 'none' ? records.length : -1}
              data-index={index}
              data-level={records[index].level}
              style={{ [isWrapped ? 'minHeight' : 'height']: rowPx, top: start }}
            >
              <RowCells record={records[index]} look={look} />
            </div>
          ))}
        </div>
        <ListEnd view={view} onLoad={loadOlder} />
      </div>
    </div>
  );
}

function Headings({ columns, grid }: { columns: string[]; grid: CSSProperties }) {
  return (
    <div className="headings" style={grid}>
      {columns
        .filter((name) => name !== 'attributes')
        .map((name) => (
          <bdi key={name} className="clipped">
            {oneLine(name, CELL_CHARACTERS)}
          </bdi>
        ))}
    </div>
  );
}
