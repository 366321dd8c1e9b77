import { useVirtualizer, type Virtualizer } from '@tanstack/react-virtual';
import { type RefObject, useEffect, useEffectEvent, useLayoutEffect, useRef } from 'react';
import { NARROW, useMedia } from '../shell/use-media.ts';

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

  /** The row to keep at the top while the heights around it change. */
  const anchor = useRef(0);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the virtualizer does not notice new heights
  useLayoutEffect(() => {
    anchor.current = virtualizer.range?.startIndex ?? 0;
    virtualizer.measure();
  }, [virtualizer, rowPx, isWrapped]);

  // Heights are kept by position. Kept by record, they would pile up for as long as the list is live.
  const measureDrawn = useEffectEvent(() => {
    if (!isWrapped) return;
    for (const row of scroller.current?.querySelectorAll<HTMLElement>('.row') ?? []) {
      virtualizer.resizeItem(Number(row.dataset.index), row.offsetHeight);
    }
  });
  const drawnPx = virtualizer.getTotalSize();
  useLayoutEffect(() => {
    measureDrawn();
    // Until the list has its new height, the browser would cut the scroll short.
    if (anchor.current === 0 || virtualizer.getTotalSize() !== drawnPx) return;
    virtualizer.scrollToIndex(anchor.current, { align: 'start' });
    anchor.current = 0;
  });
  useEffect(() => {
    const resizing = new ResizeObserver(() => measureDrawn());
    if (scroller.current) resizing.observe(scroller.current);
    return () => resizing.disconnect();
  }, [scroller]);

  return { virtualizer, rowPx };
}
