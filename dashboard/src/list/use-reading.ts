import type { LogRecord } from '@lanner/collector/api-types';
import { useCallback, useLayoutEffect, useState } from 'react';
import type { Feed } from '../feed/feed.ts';

/** What the reader is doing with a list. Any of it holds the list still. */
export interface Reading {
  isPaused: boolean;
  isScrolled: boolean;
  selected: LogRecord | undefined;
  /** Whether the selected record is shown whole. */
  isOpen: boolean;
}

export const FOLLOWING: Reading = { isPaused: false, isScrolled: false, selected: undefined, isOpen: false };

export function isHeld({ isPaused, isScrolled, selected }: Reading): boolean {
  return isPaused || isScrolled || selected !== undefined;
}

/** Each new feed starts out following. */
export function useReading(feed: Feed | undefined): [Reading, (change: Partial<Reading>) => void] {
  const [state, setState] = useState({ feed, reading: FOLLOWING });
  if (state.feed !== feed) setState({ feed, reading: FOLLOWING });
  const change = useCallback((changed: Partial<Reading>) => {
    setState((before) => ({ ...before, reading: { ...before.reading, ...changed } }));
  }, []);
  const held = isHeld(state.reading);
  useLayoutEffect(() => feed?.setHeld(held), [feed, held]);
  return [state.reading, change];
}
