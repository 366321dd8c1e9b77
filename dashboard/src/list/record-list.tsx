import { useVirtualizer } from '@tanstack/react-virtual';
import { type KeyboardEvent, type MouseEvent, useEffect, useLayoutEffect, useRef } from 'react';
import type { Feed, FeedView } from '../feed/feed.ts';
import { PAGE_RECORDS } from '../limits.ts';
import { RecordPanel } from '../record/record-panel.tsx';
import { Icon } from '../shell/icon.tsx';
import { NARROW, useMedia } from '../shell/use-media.ts';
import { useShortcuts } from '../shell/use-shortcuts.ts';
import { formatCount } from '../text/count.ts';
import { ListEnd } from './list-end.tsx';
import { RowCells } from './row.tsx';
import { FOLLOWING, isHeld, type Reading } from './use-reading.ts';
import './list.css';

/** Rows have one height, so none is measured. On a narrow screen each has two lines. */
const ROW_PX = 26;
const NARROW_ROW_PX = 48;

interface Props {
  feed: Feed;
  view: FeedView;
  reading: Reading;
  onReading(change: Partial<Reading>): void;
}

export function RecordList({ feed, view, reading, onReading }: Props) {
  const { records, older, unseen } = view;
  const { selected, isOpen, isScrolled } = reading;
  const scroller = useRef<HTMLDivElement>(null);
  const listbox = useRef<HTMLDivElement>(null);
  const rowPx = useMedia(NARROW) ? NARROW_ROW_PX : ROW_PX;
  const virtualizer = useVirtualizer({
    count: records.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowPx,
    overscan: 10,
  });
  // biome-ignore lint/correctness/useExhaustiveDependencies: the virtualizer does not notice a new height
  useLayoutEffect(() => virtualizer.measure(), [virtualizer, rowPx]);
  const rows = virtualizer.getVirtualItems();

  const isNearEnd = records.length - (rows.at(-1)?.index ?? 0) < PAGE_RECORDS / 2;
  // Only while held: a list that follows might drop the page again at the next arrival.
  const shouldLoad = isNearEnd && isHeld(reading);
  useEffect(() => {
    if (shouldLoad && view.older === 'more') feed.loadOlder();
  }, [feed, shouldLoad, view]);

  useLayoutEffect(() => {
    if (!isScrolled) scroller.current?.scrollTo({ top: 0 });
  }, [isScrolled]);

  /** Outlasts the selection, so that the keys carry on from a record that was closed. */
  const lastSelected = useRef(selected);
  const select = (index: number): void => {
    lastSelected.current = records[index];
    onReading({ selected: records[index] });
  };
  const moveTo = (index: number): void => {
    const within = Math.max(0, Math.min(records.length - 1, index));
    select(within);
    virtualizer.scrollToIndex(within);
    listbox.current?.focus({ preventScroll: true });
  };
  const move = (by: number): void => {
    const { startIndex = 0, endIndex = 0 } = virtualizer.range ?? {};
    const from = lastSelected.current ? records.indexOf(lastSelected.current) : -1;
    moveTo(selected || (from >= startIndex && from <= endIndex) ? from + by : startIndex);
  };
  const close = (): void => {
    onReading({ selected: undefined, isOpen: false });
    listbox.current?.focus({ preventScroll: true });
  };
  useShortcuts({ j: () => move(1), k: () => move(-1), Escape: close });

  const onKeyDown = (event: KeyboardEvent): void => {
    const screenful = Math.floor((scroller.current?.clientHeight ?? 0) / rowPx);
    const toggle = (): void => {
      if (!selected) move(0);
      if (isOpen) close();
      else onReading({ isOpen: true });
    };
    const actions: Record<string, (() => void) | undefined> = {
      ArrowDown: () => move(1),
      ArrowUp: () => move(-1),
      PageDown: () => move(screenful),
      PageUp: () => move(-screenful),
      Home: () => onReading(FOLLOWING),
      End: () => moveTo(records.length - 1),
      Enter: toggle,
      ' ': toggle,
    };
    const action = actions[event.key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  };
  // The press selects, and so holds the list: by the time of the click another row could be under the pointer.
  const onMouseDown = ({ target, button }: MouseEvent): void => {
    const row = target instanceof Element ? target.closest<HTMLElement>('[data-index]') : null;
    if (row && button === 0) select(Number(row.dataset.index));
  };
  const onClick = (event: MouseEvent): void => {
    if (getSelection()?.type === 'Range') return;
    // Assistive technology may click without pressing.
    if (event.detail === 0) onMouseDown(event);
    onReading({ isOpen: true });
  };

  const loadOlder = (): void => {
    onReading({ isPaused: true });
    feed.loadOlder();
  };
  const isSelectionDrawn = rows.some(({ index }) => records[index] === selected);
  return (
    <div className="records">
      <div className="list">
        {unseen > 0 && (
          <button type="button" className="button primary unseen" onClick={() => onReading(FOLLOWING)}>
            <Icon name="up" />
            {formatCount(unseen)} new
          </button>
        )}
        <div
          ref={scroller}
          className="scroller"
          onScroll={({ currentTarget: { scrollTop } }) => {
            if (scrollTop > 0 !== isScrolled) onReading({ isScrolled: scrollTop > 0 });
          }}
        >
          <div
            ref={listbox}
            role="listbox"
            tabIndex={0}
            aria-label="Records"
            aria-activedescendant={isSelectionDrawn ? `record-${selected?.id}` : undefined}
            style={{ height: virtualizer.getTotalSize() }}
            onKeyDown={onKeyDown}
            onMouseDown={onMouseDown}
            onClick={onClick}
          >
            {rows.map(({ index, start }) => (
              // biome-ignore lint/a11y/useFocusableInteractive: the list keeps the focus, since rows come and go
              <div
                key={records[index].id}
                id={`record-${records[index].id}`}
                role="option"
                className="row"
                aria-selected={records[index] === selected}
                aria-posinset={index + 1}
                aria-setsize={older === 'none' ? records.length : -1}
                data-index={index}
                data-level={records[index].level}
                style={{ height: rowPx, top: start }}
              >
                <RowCells record={records[index]} />
              </div>
            ))}
          </div>
          <ListEnd view={view} onLoad={loadOlder} />
        </div>
      </div>
      {isOpen && selected && <RecordPanel record={selected} onClose={close} />}
    </div>
  );
}
