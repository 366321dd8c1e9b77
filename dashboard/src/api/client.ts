import type {
  BoardsResponse,
  CheckpointsResponse,
  ComparisonResponse,
  ContextResponse,
  CorrectionsResponse,
  CountResponse,
  DevicesResponse,
  DurationsResponse,
  ErrorResponse,
  FieldsResponse,
  HistogramResponse,
  LogsResponse,
  PatternsResponse,
  SavedSearchesResponse,
  ServicesResponse,
  SpansResponse,
  StatsResponse,
  StatusResponse,
  TraceResponse,
  TracesResponse,
} from '@lanner/protocol/api-types';
import { RETRY_MS } from '../limits.ts';
import { linkFollowed, noteSignedOut } from './session.ts';
import { pause } from './waiting.ts';

/** An empty text is left out, which is also how the API reads it. A list repeats its parameter. */
export type Parameters = Record<string, string | number | boolean | readonly string[]>;

export interface Answers {
  count: CountResponse;
  fields: FieldsResponse;
  stats: StatsResponse;
  compare: ComparisonResponse;
  corrections: CorrectionsResponse;
  boards: BoardsResponse;
  searches: SavedSearchesResponse;
  patterns: PatternsResponse;
  context: ContextResponse;
  checkpoints: CheckpointsResponse;
  logs: LogsResponse;
  histogram: HistogramResponse;
  devices: DevicesResponse;
  status: StatusResponse;
  spans: SpansResponse;
  traces: TracesResponse;
  [trace: `traces/${string}`]: TraceResponse;
  durations: DurationsResponse;
  services: ServicesResponse;
}

/** The API's answer to a request that would fail again. Any other failure is worth a retry. */
export class Refusal extends Error {
  /** Where in the query the fault lies, if it lies there. */
  readonly position: number | undefined;
  readonly isNotFound: boolean;

  constructor(message: string, position?: number, isNotFound = false) {
    super(message);
    this.isNotFound = isNotFound;
    this.position = position;
  }
}

/** The collector's 503, and what a proxy says when the collector is away. */
const PASSING_STATUSES = new Set([429, 502, 503, 504]);

/** Relative, so that it works under any path of a reverse proxy. */
export function urlOf(route: string, parameters: Parameters): string {
  const given = Object.entries(parameters).flatMap(([name, values]) =>
    [values].flat().flatMap((value) => (value === '' ? [] : [[name, `${value}`]])),
  );
  return `api/v1/${route}?${new URLSearchParams(given)}`;
}

export async function request(
  route: string,
  parameters: Parameters,
  signal: AbortSignal,
  method: 'GET' | 'DELETE' | 'POST' = 'GET',
  json?: object,
): Promise<Response> {
  const content = json && { headers: { 'content-type': 'application/json' }, body: JSON.stringify(json) };
  await linkFollowed;
  // Uncached, because a browser makes a request wait for an equal one that it might cache, and a tail never ends.
  const response = await fetch(urlOf(route, parameters), { method, signal, cache: 'no-store', ...content });
  if (response.ok) return response;
  if (response.status === 401) noteSignedOut();
  const answer: Partial<ErrorResponse> | null = await response.json().catch(() => null);
  const message = answer?.error?.message ?? `Lanner answered with status ${response.status}.`;
  if (PASSING_STATUSES.has(response.status)) throw new Error(message);
  throw new Refusal(message, answer?.error?.position, response.status === 404);
}

/** Tries until there is an answer, so it rejects only with a `Refusal` or because `signal` has aborted. */
export async function ask<Route extends keyof Answers>(
  route: Route,
  parameters: Parameters,
  signal: AbortSignal,
  onRetry?: (reason: string) => void,
): Promise<Answers[Route]> {
  for (;;) {
    try {
      return await (await request(route, parameters, signal)).json();
    } catch (error) {
      if (error instanceof Refusal || signal.aborted) throw error;
      onRetry?.(reasonOf(error));
      await pause(RETRY_MS, signal);
    }
  }
}

/** `fetch` reports a network failure as a `TypeError`, in words that differ by browser and help nobody. */
export function reasonOf(error: unknown, unreachable = 'Lanner cannot be reached. Trying again…'): string {
  const isFromLanner =
    error instanceof Error && !(error instanceof TypeError || error instanceof DOMException);
  return isFromLanner ? error.message : unreachable;
}
