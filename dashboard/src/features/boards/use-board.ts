import type { Board } from '@lanner/protocol/api-types';
import { useRef, useState } from 'react';
import { save, useSaved } from '../../api/saved.ts';
import { BOARDS_REST_MS } from '../../limits.ts';

/** All boards, and the one called `name`. An edit shows at once, and is undone if Lanner refuses it. */
export function useBoard(name: string) {
  const saved = useSaved('boards', BOARDS_REST_MS);
  const [edited, setEdited] = useState<Board>();
  const writes = useRef<Promise<unknown>>(Promise.resolve());
  const stored = saved.answer?.boards.find((each) => each.name === name);
  const board =
    stored && edited?.name === name && Number(edited.version) > Number(stored.version) ? edited : stored;
  const edit = (change: Partial<Board>): void => {
    if (!board) return;
    const next = { ...board, ...change };
    setEdited({ ...next, version: Number(board.version) + 1 });
    // In order, because each names the version that the one before it makes.
    writes.current = writes.current.then(
      async () => (await saved.change(() => save('boards', next))) || setEdited(undefined),
    );
  };
  return { ...saved, board, edit };
}
