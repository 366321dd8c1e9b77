import type { LogRecord } from '@lanner/protocol/api-types';
import type { Virtualizer } from '@tanstack/react-virtual';
import { type KeyboardEvent, type MouseEvent, useEffect, useEffectEvent, useRef } from 'react';
import { navigate } from '../../../ui/query/address.ts';
import { useShortcuts } from '../../../ui/shell/use-shortcuts.ts';
import type { Reading } from './use-reading.ts';

/** Selecting and opening records by key and by pointer. It gives the props of the list box. */
export function useSelection(
  records: readonly LogRecord[],
  reading: Reading,
  virtualizer: Virtualizer<HTMLDivElement, Element>,
) {
  const { selectedId, openId } = reading;
  const ref = useRef<HTMLDivElement>(null);
  /** Outlasts the selection, so that the keys carry on from a record that was closed. */
  const lastId = useRef('');
  const indexOf = (id: string): number => records.findIndex((record) => record.id === id);

  const reveal = useEffectEvent((id: string) => {
    const index = indexOf(id);
    if (index >= 0 && id !== lastId.current) virtualizer.scrollToIndex(index);
    lastId.current = id;
  });
  useEffect(() => {
    if (openId) reveal(openId);
  }, [openId]);

  const select = (index: number): void => {
    lastId.current = records[index].id;
    reading.change({ selectedId: lastId.current });
  };
  const moveTo = (index: number): void => {
    const within = Math.max(0, Math.min(records.length - 1, index));
    select(within);
    if (openId) navigate({ record: lastId.current }, 'replace');
    virtualizer.scrollToIndex(within);
    ref.current?.focus({ preventScroll: true });
  };
  const move = (by: number): void => {
    const { startIndex = 0, endIndex = 0 } = virtualizer.range ?? {};
    const from = indexOf(lastId.current);
    const carriesOn = selectedId ? from >= 0 : from >= startIndex && from <= endIndex;
    moveTo(carriesOn ? from + by : startIndex);
  };
  useShortcuts({ j: () => move(1), k: () => move(-1) });

  const toggle = (): void => {
    if (!selectedId) move(0);
    if (openId) reading.close();
    else navigate({ record: lastId.current });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { startIndex = 0, endIndex = 0 } = virtualizer.range ?? {};
    const screenful = Math.max(1, endIndex - startIndex);
    const actions: Record<string, (() => void) | undefined> = {
      ArrowDown: () => move(1),
      ArrowUp: () => move(-1),
      PageDown: () => move(screenful),
      PageUp: () => move(-screenful),
      Home: reading.follow,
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
    navigate({ record: lastId.current }, openId ? 'replace' : 'push');
  };
  return { ref, onKeyDown, onMouseDown, onClick };
}
