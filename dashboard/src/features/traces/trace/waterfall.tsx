import type { Row } from '@lanner/protocol/traces';
import { useVirtualizer } from '@tanstack/react-virtual';
import { type KeyboardEvent, useEffect, useId, useRef } from 'react';
import { useShortcuts } from '../../../ui/shell/use-shortcuts.ts';
import { hrefOfLogs } from '../links/links.tsx';
import { type Look, RowCells } from './row-cells.tsx';
import { type Period, Ruler } from './ruler.tsx';
import type { WaterfallState } from './use-waterfall.ts';
import './waterfall.css';

const ROW_PX = 26;

interface Props {
  state: WaterfallState;
  look: Look;
  onZoom(period: Period | undefined): void;
}

/** Only the rows in view are drawn. https://www.w3.org/WAI/ARIA/apg/patterns/treeview/ */
export function Waterfall({ state, look, onZoom }: Props) {
  const id = useId();
  const scroller = useRef<HTMLDivElement>(null);
  const { rows, index } = state;
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => ROW_PX,
    overscan: 10,
  });
  useEffect(() => scroller.current?.focus({ preventScroll: true }), []);
  useEffect(() => {
    if (index >= 0) virtualizer.scrollToIndex(index);
  }, [virtualizer, index]);

  const step = (by: number): void => {
    state.step(by);
    scroller.current?.focus({ preventScroll: true });
  };
  const activate = (row: Row | undefined): void => {
    if (row?.kind === 'log') location.assign(hrefOfLogs(look.traceId, row.record.id));
    else if (row?.kind === 'group') state.setOpen(row, !state.isOpen(row));
    else state.moveToRow(row, true);
  };
  useShortcuts({ j: () => step(1), k: () => step(-1) });
  const onKeyDown = (event: KeyboardEvent): void => {
    const screenful = Math.floor((scroller.current?.clientHeight ?? 0) / ROW_PX) || 1;
    const actions: Record<string, (() => void) | undefined> = {
      ArrowDown: () => step(1),
      ArrowUp: () => step(-1),
      ArrowLeft: () => state.stepSideways(false),
      ArrowRight: () => state.stepSideways(true),
      PageDown: () => step(screenful),
      PageUp: () => step(-screenful),
      Home: () => step(-rows.length),
      End: () => step(rows.length),
      Enter: () => activate(rows[Math.max(0, index)]),
    };
    const action = actions[event.key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    action();
  };

  const drawn = virtualizer.getVirtualItems();
  return (
    <section className="waterfall" aria-label="Waterfall">
      <div className="waterfall-head">
        <span>Span</span>
        <Ruler period={look.period} onZoom={onZoom} />
        <span>Duration</span>
        <span title="The time in which none of its children ran">Self</span>
      </div>
      <div
        ref={scroller}
        className="waterfall-rows"
        role="tree"
        aria-label="Spans"
        aria-activedescendant={drawn.some((item) => item.index === index) ? `${id}-${index}` : undefined}
        tabIndex={0}
        onKeyDown={onKeyDown}
      >
        <div style={{ height: virtualizer.getTotalSize() }}>
          {drawn.map(({ index: at, start }) => {
            const row = rows[at];
            const isOpen = state.canOpen(row) ? state.isOpen(row) : undefined;
            const shared = {
              id: `${id}-${at}`,
              className: 'waterfall-row',
              role: 'treeitem',
              'aria-level': row.depth + 1,
              'aria-selected': at === index,
              'aria-expanded': isOpen,
              'data-kind': row.kind,
              style: { transform: `translateY(${start}px)` },
              children: (
                <RowCells
                  row={row}
                  look={look}
                  isOpen={isOpen}
                  onToggle={() => state.setOpen(row, !isOpen)}
                />
              ),
            };
            return row.kind === 'log' ? (
              <a key={row.key} {...shared} tabIndex={-1} href={hrefOfLogs(look.traceId, row.record.id)} />
            ) : (
              // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/noStaticElementInteractions: the tree takes the keys
              <div key={row.key} {...shared} onClick={() => activate(row)} />
            );
          })}
        </div>
      </div>
    </section>
  );
}
