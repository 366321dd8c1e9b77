import { useEffect, useEffectEvent, useState } from 'react';
import { type Parameters, Refusal } from './client.ts';
import { pause, tabIs } from './waiting.ts';

/** A costly question is asked less often, so that one open page takes at most a sixth of the server's time. */
const REST_FACTOR = 5;

export type Asker<Answer> = (
  parameters: Parameters,
  signal: AbortSignal,
  onRetry: (reason: string) => void,
) => Promise<Answer>;

export interface Answered<Answer> {
  /** The last one that came. While `isStale`, or after a refusal, it is that of earlier parameters. */
  answer: Answer | undefined;
  isStale: boolean;
  /** Why the request under way is being retried. */
  delay: string | undefined;
  refusal: Refusal | undefined;
}

interface Outcome<Answer> {
  question?: string;
  answer?: Answer;
  delay?: string;
  refusal?: Refusal;
}

/**
 * The answer to a request, or to none without `parameters`. With `restMs` it is asked for again, one request at
 * a time, at least that long apart, and never from a hidden tab.
 */
export function useLiveAnswer<Answer>(
  asker: Asker<Answer>,
  parameters: Parameters | undefined,
  restMs?: number,
): Answered<Answer> {
  const [outcome, setOutcome] = useState<Outcome<Answer>>({});
  // As text, so that equal parameters are one question whatever their identity.
  const question = JSON.stringify(parameters);
  const askNow = useEffectEvent((signal: AbortSignal, onRetry: (reason: string) => void) =>
    asker(parameters ?? {}, signal, onRetry),
  );

  useEffect(() => {
    if (question === undefined) return;
    const superseded = new AbortController();
    const { signal } = superseded;
    const report = (news: Outcome<Answer>): void => {
      if (!signal.aborted) setOutcome(({ answer }) => ({ question, answer, ...news }));
    };
    const keepAsking = async (): Promise<void> => {
      while (!signal.aborted) {
        let startedAt = performance.now();
        const answer = await askNow(signal, (delay) => {
          // An outage says nothing about how costly the request is.
          startedAt = performance.now();
          report({ delay });
        });
        report({ answer });
        if (restMs === undefined) return;
        await pause(Math.max(restMs, (performance.now() - startedAt) * REST_FACTOR), signal);
        await tabIs('visible', signal);
      }
    };
    keepAsking().catch((error: unknown) => {
      if (error instanceof Refusal) report({ refusal: error });
    });
    return () => superseded.abort();
  }, [question, restMs]);

  const isStale = outcome.question !== question;
  const current = isStale ? undefined : outcome;
  return { answer: outcome.answer, isStale, delay: current?.delay, refusal: current?.refusal };
}
