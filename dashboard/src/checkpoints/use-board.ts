import type { CheckpointChange } from '@lanner/collector/api-types';
import { useEffect, useState } from 'react';
import { reasonOf, request } from '../api/client.ts';
import { pause, tabIs } from '../api/waiting.ts';
import { RETRY_MS, TAIL_SILENCE_MS } from '../limits.ts';
import { type Board, withChanges } from './board.ts';

export interface LiveBoard {
  /** Undefined until the first answer. */
  board?: Board;
  /** Why it is not live. */
  problem?: string;
}

/** All checkpoints without their data, kept current across lost connections. A hidden tab holds no connection. */
export function useBoard(): LiveBoard {
  const [live, setLive] = useState<LiveBoard>({});
  useEffect(() => {
    const left = new AbortController();
    const follow = async (): Promise<void> => {
      let after = '';
      while (!left.signal.aborted) {
        await tabIs('visible', left.signal);
        const failure = await readSteps(after, left.signal, (changes, id) => {
          const isFirst = after === '';
          after = id;
          setLive(({ board }) => ({ board: withChanges(isFirst || !board ? new Map() : board, changes) }));
        }).catch((error: unknown) => error);
        if (document.visibilityState === 'hidden') continue;
        // Lanner may come back with other data, to which the old position means nothing.
        after = '';
        setLive(({ board }) => ({ board, problem: reasonOf(failure) }));
        await pause(RETRY_MS, left.signal);
      }
    };
    follow();
    return () => left.abort();
  }, []);
  return live;
}

/** Reads one connection until it ends, falls silent, or the tab is hidden. */
async function readSteps(
  after: string,
  left: AbortSignal,
  onStep: (changes: CheckpointChange[], id: string) => void,
): Promise<void> {
  const ending = new AbortController();
  const end = (): void => ending.abort();
  const signal = AbortSignal.any([left, ending.signal]);
  tabIs('hidden', signal).then(end);
  let watchdog = setTimeout(end, TAIL_SILENCE_MS);
  let unfinished = '';
  const write = (text: string): void => {
    clearTimeout(watchdog);
    watchdog = setTimeout(end, TAIL_SILENCE_MS);
    const events = (unfinished + text).split('\n\n');
    unfinished = events.pop() ?? '';
    for (const lines of events.map((event) => event.split('\n'))) {
      const [data = '[]', id] = ['data: ', 'id: '].map((name) =>
        lines.find((line) => line.startsWith(name))?.slice(name.length),
      );
      if (id !== undefined) onStep(JSON.parse(data), id);
    }
  };
  try {
    const { body } = await request('checkpoints/tail', { data: false, after }, signal);
    await body?.pipeThrough(new TextDecoderStream()).pipeTo(new WritableStream({ write }));
  } finally {
    clearTimeout(watchdog);
    end();
  }
}
