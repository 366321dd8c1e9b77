import { RETRY_MS, TAIL_SILENCE_MS } from '../limits.ts';
import { type Parameters, reasonOf, request } from './client.ts';
import { type EventStep, eventStepReader } from './event-steps.ts';
import { pause, tabIs } from './waiting.ts';

export interface StreamListener {
  /** Asked for each connection, so that it can say where to resume. */
  parameters(): Parameters;
  onStep(step: EventStep): void;
  /** The next step says that the connection is back. */
  onLost(reason: string): void;
}

/**
 * Follows a route's server-sent events across lost connections, until `signal` aborts.
 * A hidden tab gives up its connection, because a browser has only six for all the tabs of a host.
 * `EventSource` would not do: it hides heartbeats, and stops for good at a 503.
 */
export async function followEvents(
  route: string,
  listener: StreamListener,
  signal: AbortSignal,
): Promise<void> {
  for (await tabIs('visible', signal); !signal.aborted; await tabIs('visible', signal)) {
    const failure = await readConnection(route, listener, signal).catch((error: unknown) => error);
    if (signal.aborted || document.visibilityState === 'hidden') continue;
    listener.onLost(reasonOf(failure));
    await pause(RETRY_MS, signal);
  }
}

/** Reads one connection until it ends, falls silent, or the tab is hidden. */
async function readConnection(route: string, listener: StreamListener, signal: AbortSignal): Promise<void> {
  const connection = new AbortController();
  const hangUp = (): void => connection.abort();
  signal.addEventListener('abort', hangUp, { signal: connection.signal });
  tabIs('hidden', connection.signal).then(hangUp);
  let silence = setTimeout(hangUp, TAIL_SILENCE_MS);
  try {
    const { body } = await request(route, listener.parameters(), connection.signal);
    if (!body) return;
    const reader = body.pipeThrough(new TextDecoderStream()).getReader();
    const stepsIn = eventStepReader();
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(silence);
      silence = setTimeout(hangUp, TAIL_SILENCE_MS);
      for (const step of stepsIn(chunk.value)) listener.onStep(step);
    }
  } finally {
    clearTimeout(silence);
    hangUp();
  }
}
