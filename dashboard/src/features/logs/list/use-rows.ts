import { useVirtualizer, type Virtualizer } from '@tanstack/react-virtual';
import { type RefObject, useEffect, useEffectEvent, useLayoutEffect, useRef } from 'react';
import { NARROW, useMedia } from '../../../ui/shell/use-media.ts';

/** Unless they wrap, rows have one height and none is measured. On a narrow screen each has two lines. */
const ROW_PX = 26;
const NARROW_ROW_PX = 48;

/** Which rows to draw, and where. `rowPx` is the least height of one. */
export function useRows(
  scroller: RefObject<HTMLDivElement | null>,
  count: number,
  isWrapped: boolean,
): { virtualizer: Virtualizer<HTMLDivElement, Element>; rowPx: number } {
  const rowPx = useMedia(NARROW) ? NARROW_ROW_PX : ROW_PX;
  const virtualizer = useVirtualizer({
    count,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowPx,
    overscan: 10,
  });

  // It would scroll before the list has its new height, and the browser would cut that short.
  virtualizer.shouldAdjustScrollPositionOnItemSizeChange = () => false;

  const shape = useRef({ rowPx, isWrapped });
  /** Where to scroll once new heights are drawn, so that the row at the top stays there. */
  const pendingTop = useRef<number>(undefined);

  // Heights are kept by position. Kept by record, they would pile up for as long as the list is live.
  const measureDrawn = useEffectEvent(() => {
    const isReshaped = shape.current.rowPx !== rowPx || shape.current.isWrapped !== isWrapped;
    if (!scroller.current || !(isWrapped || isReshaped)) return;
    shape.current = { rowPx, isWrapped };
    const top = pendingTop.current ?? scroller.current.scrollTop;
    const first = virtualizer.getVirtualItemForOffset(top);
    if (!first) return;
    const { index, start } = first;
    const { clientHeight } = scroller.current;
    const selected = Number(
      scroller.current.querySelector<HTMLElement>('[aria-selected=true]')?.dataset.index,
    );
    const isSelectedInView =
      selected >= index && virtualizer.measurementsCache[selected]?.start < top + clientHeight;

    if (isReshaped) virtualizer.measure();
    // Asking for the total is what makes the virtualizer work out its positions again.
    virtualizer.getTotalSize();
    for (const row of isWrapped ? scroller.current.querySelectorAll<HTMLElement>('.row') : []) {
      virtualizer.resizeItem(Number(row.dataset.index), row.offsetHeight);
    }
    virtualizer.getTotalSize();
    const now = virtualizer.measurementsCache[index];
    let newTop = now.start + (top - start < now.size ? top - start : 0);
    // Opening a record narrows the list, and the rows above it must not push it out of sight.
    const kept = isSelectedInView ? virtualizer.measurementsCache[selected] : undefined;
    if (kept && kept.start >= newTop + clientHeight) newTop = Math.min(kept.start, kept.end - clientHeight);
    if (newTop !== top) pendingTop.current = virtualizer.scrollOffset = newTop;
  });
  useLayoutEffect(() => {
    if (pendingTop.current !== undefined) scroller.current?.scrollTo({ top: pendingTop.current });
    pendingTop.current = undefined;
    measureDrawn();
  });
  useEffect(() => {
    const resizing = new ResizeObserver(() => measureDrawn());
    if (scroller.current) resizing.observe(scroller.current);
    return () => resizing.disconnect();
  }, [scroller]);

  return { virtualizer, rowPx };
}
