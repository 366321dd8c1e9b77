import { useEffect, useEffectEvent, useState } from 'react';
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
  return useFresh(subject, JSON.stringify([route, parameters]), pace, (_subject, signal, onRetry) =>
    ask(route, { ...subject.search, ...parameters }, signal, onRetry),
  );
}

type Refresh<Answer> = (
  subject: Subject,
  signal: AbortSignal,
  onRetry: () => void,
  /** Shows a part of the answer, unless a whole one to the same question is shown already. */
  preview: (answer: Answer) => void,
) => Promise<Answer>;

/** The same for an answer that takes several requests. `key` changes when the question does. */
export function useFresh<Answer>(
  subject: Subject | undefined,
  key: string,
  pace: Pace,
  refresh: Refresh<Answer>,
): Summary<Answer> {
  const [last, setLast] = useState<{ subject?: Subject; key?: string; answer?: Answer; problem?: string }>(
    {},
  );
  const refreshNow = useEffectEvent(refresh);
  useEffect(() => {
    if (!subject) return;
    const superseded = new AbortController();
    const { signal } = superseded;
    let isShown = false;
    const show = (answer: Answer): void => {
      if (!signal.aborted) setLast({ subject, key, answer });
      isShown = true;
    };
    const round = async (onRetry: () => void): Promise<void> =>
      show(await refreshNow(subject, signal, onRetry, (part) => isShown || show(part)));
    keepFresh(subject, round, pace, signal).catch((error: unknown) => {
      if (!signal.aborted) setLast({ subject, key, problem: reasonOf(error) });
    });
    return () => superseded.abort();
  }, [subject, key, pace]);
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
