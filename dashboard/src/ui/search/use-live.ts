import { navigate, useParameter } from '../query/address.ts';
import type { TimeRange } from '../query/search.ts';
import type { LiveState } from '../shell/live-switch.tsx';
import { isLive } from './time-range.ts';

/** For a page that stays live by asking again. `paused` in the address stops that. */
export function useLive(range: TimeRange) {
  const isPaused = useParameter('paused') !== '';
  const hasEnded = !isLive(range, Date.now());
  return {
    isLive: !isPaused && !hasEnded,
    whileLive: (restMs: number) => (isPaused || hasEnded ? undefined : restMs),
    /** `delay` is why a request is being retried. */
    state(delay: string | undefined): LiveState {
      if (hasEnded) return 'past';
      if (isPaused) return 'held';
      return delay === undefined ? 'live' : 'lost';
    },
    toggle: () => navigate(hasEnded ? { until: '', paused: '' } : { paused: isPaused ? '' : 'true' }),
  };
}
