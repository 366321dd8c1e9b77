import { useEffect, useState } from 'react';
import { type Answers, ask, type Parameters, reasonOf } from '../../../api/client.ts';
import { pause, tabIs } from '../../../api/waiting.ts';
import { IDLE_RESTS, type Pace } from '../../../limits.ts';
import type { Feed } from './feed.ts';

export interface Summary<Answer> {
  answer: Answer | undefined;
  problem: string | undefined;
  /** Whether `answer` is still that of the request before. */
  isStale: boolean;
}

/** What a route says about a feed's search, asked again as records arrive. `parameters` override the search. */
export function useSummary<Route extends keyof Answers>(
  feed: Feed,
  route: Route,
  parameters: Parameters,
  pace: Pace,
): Summary<Answers[Route]> {
  const [last, setLast] = useState<{ feed?: Feed; key?: string; answer?: Answers[Route]; problem?: string }>(
    {},
  );
  const key = JSON.stringify(parameters);
  useEffect(() => {
    const superseded = new AbortController();
    const { signal } = superseded;
    const refresh = async (onRetry: () => void): Promise<void> => {
      const answer = await ask(route, { ...feed.search, ...JSON.parse(key) }, signal, onRetry);
      if (!signal.aborted) setLast({ feed, key, answer });
    };
    keepFresh(feed, refresh, pace, signal).catch((error: unknown) => {
      if (!signal.aborted) setLast({ feed, key, problem: reasonOf(error) });
    });
    return () => superseded.abort();
  }, [feed, route, key, pace]);
  return { answer: last.answer, problem: last.problem, isStale: last.feed !== feed || last.key !== key };
}

async function keepFresh(
  feed: Feed,
  refresh: (onRetry: () => void) => Promise<void>,
  pace: Pace,
  signal: AbortSignal,
): Promise<void> {
  let arrivalsAtLastRequest = 0;
  while (!signal.aborted) {
    const { arrivals } = feed;
    let startedAt = performance.now();
    // An outage says nothing about how costly the request is.
    await refresh(() => {
      startedAt = performance.now();
    });
    if (!feed.isLive) return;
    const restMs = Math.max(pace.restMs, (performance.now() - startedAt) * pace.factor);
    // The tail runs ahead of storage, so the last arrivals are counted twice before the pace slows.
    for (let rests = 0; rests < IDLE_RESTS; rests++) {
      await pause(restMs, signal);
      if (feed.arrivals !== arrivalsAtLastRequest) break;
    }
    arrivalsAtLastRequest = arrivals;
    await tabIs('visible', signal);
  }
}
