import { useCallback, useLayoutEffect, useState } from 'react';
import { navigate, useParameter } from '../../../ui/query/address.ts';
import type { Feed } from '../feed/feed.ts';

/** What the reader is doing with a list. Any of it holds the list still. */
interface Place {
  isPaused: boolean;
  isScrolled: boolean;
  /** Empty when no record is selected. */
  selectedId: string;
}

export interface Reading extends Place {
  /** The record that is shown whole: `record` in the address. */
  openId: string;
  isHeld: boolean;
  change(change: Partial<Place>): void;
  close(): void;
  /** Back to the top, with nothing selected. */
  follow(): void;
}

const FOLLOWING: Place = { isPaused: false, isScrolled: false, selectedId: '' };

/** Each new feed starts at its top, and so does a list that is shown again. */
export function useReading(feed: Feed | undefined, isShown: boolean): Reading {
  const openId = useParameter('record');
  const [state, setState] = useState({ feed, isShown, openId, ...FOLLOWING, selectedId: openId });
  if (state.feed !== feed || state.isShown !== isShown) {
    setState({ feed, isShown, openId, ...FOLLOWING, selectedId: openId });
  } else if (state.openId !== openId) {
    setState({ ...state, openId, selectedId: openId });
  }
  const change = useCallback(
    (changed: Partial<Place>) => setState((before) => ({ ...before, ...changed })),
    [],
  );
  const close = useCallback(() => {
    navigate({ record: '' });
    change({ selectedId: '' });
    document.querySelector<HTMLElement>('.scroller [role=listbox]')?.focus({ preventScroll: true });
  }, [change]);
  const follow = (): void => {
    navigate({ record: '' });
    change(FOLLOWING);
  };
  const { isPaused, isScrolled, selectedId } = state;
  const isHeld = isPaused || isScrolled || selectedId !== '';
  useLayoutEffect(() => feed?.setHeld(isHeld), [feed, isHeld]);
  return { isPaused, isScrolled, selectedId, openId, isHeld, change, close, follow };
}
