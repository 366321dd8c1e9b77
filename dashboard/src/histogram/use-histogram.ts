import type { HistogramResponse } from '@lanner/collector/api-types';
import { useEffect, useState } from 'react';
import { ask, reasonOf } from '../api/client.ts';
import { pause, tabIs } from '../api/waiting.ts';
import type { Feed } from '../feed/feed.ts';
import {
  HISTOGRAM_BUCKETS,
  HISTOGRAM_IDLE_RESTS,
  HISTOGRAM_REST_FACTOR,
  HISTOGRAM_REST_MS,
} from '../limits.ts';

interface Counted {
  feed?: Feed;
  histogram?: HistogramResponse;
  problem?: string;
}

/** The histogram of a feed's search. Until it comes, that of the search before is given as stale. */
export function useHistogram(feed: Feed): Omit<Counted, 'feed'> & { isStale: boolean } {
  const [counted, setCounted] = useState<Counted>({});
  useEffect(() => {
    const superseded = new AbortController();
    const { signal } = superseded;
    keepCounting(feed, (histogram) => setCounted({ feed, histogram }), signal).catch((error: unknown) => {
      if (!signal.aborted) setCounted({ feed, problem: reasonOf(error) });
    });
    return () => superseded.abort();
  }, [feed]);
  return { histogram: counted.histogram, problem: counted.problem, isStale: counted.feed !== feed };
}

async function keepCounting(
  feed: Feed,
  show: (histogram: HistogramResponse) => void,
  signal: AbortSignal,
): Promise<void> {
  let arrivalsAtLastRequest = 0;
  while (!signal.aborted) {
    const { arrivals } = feed;
    let startedAt = performance.now();
    // An outage says nothing about how costly the request is.
    const onRetry = (): void => {
      startedAt = performance.now();
    };
    show(await ask('histogram', { ...feed.search, buckets: HISTOGRAM_BUCKETS }, signal, onRetry));
    if (!feed.isLive) return;
    const restMs = Math.max(HISTOGRAM_REST_MS, (performance.now() - startedAt) * HISTOGRAM_REST_FACTOR);
    // The tail runs ahead of storage, so the last arrivals are counted twice before the pace slows.
    for (let rests = 0; rests < HISTOGRAM_IDLE_RESTS; rests++) {
      await pause(restMs, signal);
      if (feed.arrivals !== arrivalsAtLastRequest) break;
    }
    arrivalsAtLastRequest = arrivals;
    await tabIs('visible', signal);
  }
}
