import { useEffect, useState } from 'react';
import { IDLE_RESTS, type Pace } from '../limits.ts';
import { type Answers, ask, type Parameters, reasonOf } from './client.ts';
import { pause, tabIs } from './waiting.ts';

/** A search that summaries follow. It is another object whenever they must start over. */
export interface Subject {
  search: Parameters & { q: string };
  isLive: boolean;
  /** Grows when there may be new matches. */
  arrivals: number;
}

export interface Summary<Answer> {
  answer: Answer | undefined;
  problem: string | undefined;
  /** Whether `answer` is still that of the request before. */
  isStale: boolean;
}

/** What a route says about a search, asked again as records arrive. `parameters` override the search. */
export function useSummary<Route extends keyof Answers>(
  subject: Subject,
  route: Route,
  parameters: Parameters,
  pace: Pace,
): Summary<Answers[Route]> {
  const [last, setLast] = useState<{
    subject?: Subject;
    key?: string;
    answer?: Answers[Route];
    problem?: string;
  }>({});
  const key = JSON.stringify(parameters);
  useEffect(() => {
    const superseded = new AbortController();
    const { signal } = superseded;
    const refresh = async (onRetry: () => void): Promise<void> => {
      const answer = await ask(route, { ...subject.search, ...JSON.parse(key) }, signal, onRetry);
      if (!signal.aborted) setLast({ subject, key, answer });
    };
    keepFresh(subject, refresh, pace, signal).catch((error: unknown) => {
      if (!signal.aborted) setLast({ subject, key, problem: reasonOf(error) });
    });
    return () => superseded.abort();
  }, [subject, route, key, pace]);
  return {
    answer: last.answer,
    problem: last.problem,
    isStale: last.subject !== subject || last.key !== key,
  };
}

async function keepFresh(
  subject: Subject,
  refresh: (onRetry: () => void) => Promise<void>,
  pace: Pace,
  signal: AbortSignal,
): Promise<void> {
  let arrivalsAtLastRequest = 0;
  while (!signal.aborted) {
    const { arrivals } = subject;
    let startedAt = performance.now();
    // An outage says nothing about how costly the request is.
    await refresh(() => {
      startedAt = performance.now();
    });
    if (!subject.isLive) return;
    const restMs = Math.max(pace.restMs, (performance.now() - startedAt) * pace.factor);
    // The tail runs ahead of storage, so the last arrivals are counted twice before the pace slows.
    for (let rests = 0; rests < IDLE_RESTS; rests++) {
      await pause(restMs, signal);
      if (subject.arrivals !== arrivalsAtLastRequest) break;
    }
    arrivalsAtLastRequest = arrivals;
    await tabIs('visible', signal);
  }
}
