import { useEffect, useState } from 'react';
import { LOOKUP_PAUSE_MS } from '../../limits.ts';

/** What was typed, as of the last pause in typing, so that not every key makes a request. */
export function useSettled(typed: string): string {
  const [settled, setSettled] = useState(typed);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(typed), LOOKUP_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [typed]);
  return settled;
}
