import { RETRY_MS, TAIL_RECORDS_PER_SECOND, TAIL_SILENCE_MS } from '../limits.ts';
import { type Parameters, reasonOf, request } from './client.ts';
import { type TailStep, tailStepReader } from './tail-steps.ts';
import { pause, tabIs } from './waiting.ts';

export interface TailListener {
  onStep(step: TailStep): void;
  /** The next step says that the connection is back. */
  onLost(reason: string): void;
}

/**
 * Gives every step after the position `after` once, across lost connections, until `signal` aborts.
 * A hidden tab gives up its connection, because a browser has only six for all the tabs of a host.
 * `EventSource` would not do: it hides heartbeats, and stops for good at a 503.
 */
export async function followTail(
  filter: Parameters,
  after: string,
  listener: TailListener,
  signal: AbortSignal,
): Promise<void> {
  let position = after;
  const onStep = (step: TailStep): void => {
    position = step.position;
    listener.onStep(step);
  };
  for (await tabIs('visible', signal); !signal.aborted; await tabIs('visible', signal)) {
    const failure = await readConnection({ ...filter, after: position }, onStep, signal).catch(
      (error: unknown) => error,
    );
    if (signal.aborted || document.visibilityState === 'hidden') continue;
    listener.onLost(reasonOf(failure));
    await pause(RETRY_MS, signal);
  }
}

async function readConnection(
  parameters: Parameters,
  onStep: (step: TailStep) => void,
  signal: AbortSignal,
): Promise<void> {
  const connection = new AbortController();
  const hangUp = (): void => connection.abort();
  signal.addEventListener('abort', hangUp, { signal: connection.signal });
  tabIs('hidden', connection.signal).then(hangUp);
  let silence = setTimeout(hangUp, TAIL_SILENCE_MS);
  try {
    const { body } = await request(
      'tail',
      { ...parameters, rate: TAIL_RECORDS_PER_SECOND },
      connection.signal,
    );
    if (!body) return;
    const reader = body.pipeThrough(new TextDecoderStream()).getReader();
    const stepsIn = tailStepReader();
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      clearTimeout(silence);
      silence = setTimeout(hangUp, TAIL_SILENCE_MS);
      for (const step of stepsIn(chunk.value)) onStep(step);
    }
  } finally {
    clearTimeout(silence);
    hangUp();
  }
}
