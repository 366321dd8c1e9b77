import { useRef, useState } from 'react';
import { reasonOf, request } from '../../api/client.ts';

/** Longer than Lanner waits for the board. */
const ANSWER_TIMEOUT_MS = 8000;

export interface Commanding {
  /** The value that is on its way, or waiting its turn. */
  pending?: number;
  /** The last one that the board confirmed, and when, by `performance.now()`. */
  confirmed?: { value: number; at: number };
  failure?: string;
}

/**
 * Sets one output. One command is out at a time; of those made meanwhile, as by a slider, the last follows it.
 * A command is never tried again, and a failure also ends what was waiting.
 */
export function useCommand(device: string, pin: string): [Commanding, (value: number) => void] {
  const [state, setState] = useState<Commanding>({});
  const queue = useRef<number[]>([]);
  const sendAll = async (): Promise<void> => {
    try {
      for (; queue.current.length > 0; queue.current.shift()) {
        const [value] = queue.current;
        await request('devices/commands', {}, AbortSignal.timeout(ANSWER_TIMEOUT_MS), 'POST', {
          device,
          pin,
          value,
        });
        setState({ confirmed: { value, at: performance.now() }, pending: queue.current[1] });
      }
    } catch (error) {
      queue.current = [];
      setState({ failure: reasonOf(error, 'Lanner did not answer, so this may not have been done.') });
    }
  };
  const send = (value: number): void => {
    const isIdle = queue.current.length === 0;
    queue.current = [...queue.current.slice(0, 1), value];
    setState(({ confirmed }) => ({ confirmed, pending: value }));
    if (isIdle) void sendAll();
  };
  return [state, send];
}
