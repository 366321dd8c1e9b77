import type { CheckpointChange } from '@lanner/protocol/api-types';
import { useEffect, useState } from 'react';
import { followEvents, type StreamListener } from '../../api/event-stream.ts';
import { type Board, withChanges } from './board.ts';

export interface LiveBoard {
  /** Undefined until the first answer. */
  board?: Board;
  /** Why it is not live. */
  problem?: string;
}

/** All checkpoints without their data, kept current across lost connections. */
export function useBoard(): LiveBoard {
  const [live, setLive] = useState<LiveBoard>({});
  useEffect(() => {
    const left = new AbortController();
    let after = '';
    const listener: StreamListener = {
      parameters: () => ({ data: false, after }),
      onStep({ events, id }) {
        const changes = events.flatMap(([, json]) => JSON.parse(json) as CheckpointChange[]);
        const isFirst = after === '';
        after = id;
        setLive(({ board }) => ({ board: withChanges(isFirst || !board ? new Map() : board, changes) }));
      },
      onLost(problem) {
        // Lanner may come back with other data, to which the old position means nothing.
        after = '';
        setLive(({ board }) => ({ board, problem }));
      },
    };
    followEvents('checkpoints/tail', listener, left.signal);
    return () => left.abort();
  }, []);
  return live;
}
