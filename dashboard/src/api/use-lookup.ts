import { type Answers, ask, type Parameters } from './client.ts';
import { useLiveAnswer } from './use-live-answer.ts';

/**
 * One answer, for what a page can do without: undefined until it comes, and null if the request is refused.
 * Without parameters nothing is asked.
 */
export function useLookup<Route extends keyof Answers>(
  route: Route,
  parameters: Parameters | undefined,
): Answers[Route] | null | undefined {
  const { answer, isStale, refusal } = useLiveAnswer(
    (given, signal) => ask(route, given, signal),
    parameters,
  );
  if (!parameters || isStale) return undefined;
  return refusal ? null : answer;
}
