import { useEffect, useState } from 'react';
import { type Answers, ask, type Parameters } from './client.ts';

/**
 * One answer, for what a page can do without: undefined until it comes, and null if the request is refused.
 * Without parameters nothing is asked.
 */
export function useLookup<Route extends keyof Answers>(
  route: Route,
  parameters: Parameters | undefined,
): Answers[Route] | null | undefined {
  const [last, setLast] = useState<{ key: string; answer: Answers[Route] | null }>();
  const key = parameters && JSON.stringify(parameters);
  useEffect(() => {
    if (!key) return;
    const superseded = new AbortController();
    ask(route, JSON.parse(key), superseded.signal)
      .catch(() => null)
      .then((answer) => superseded.signal.aborted || setLast({ key, answer }));
    return () => superseded.abort();
  }, [route, key]);
  return last?.key === key ? last?.answer : undefined;
}
