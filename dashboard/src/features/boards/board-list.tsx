import type { Board } from '@lanner/protocol/api-types';
import type { ChangeEvent } from 'react';
import { freeName, save } from '../../api/saved.ts';
import { CELL_CHARACTERS } from '../../limits.ts';
import { hrefOfBoard } from '../../ui/saved/pin-menu.tsx';
import { Icon } from '../../ui/shell/icon.tsx';
import { formatAmount } from '../../ui/text/count.ts';
import { oneLine } from '../../ui/text/readable.ts';

interface Props {
  boards: Board[];
  /** The name in the address, which no board has. */
  missing: string;
  change: ((write: () => Promise<unknown>) => Promise<boolean>) | undefined;
}

/** Lanner checks all else about it. An import never replaces a board. */
async function importBoard(file: File, boards: Board[]): Promise<void> {
  const board: Partial<Board> | null = await new Response(file).json().catch(() => null);
  if (typeof board?.name !== 'string' || !Array.isArray(board.panels))
    throw new Error(
      `${file.name} is not a board: it must be JSON with a "name" and "panels", as Export writes it.`,
    );
  const saved = await save('boards', {
    ...(board as Board),
    name: freeName(board.name.trim(), boards),
    version: 0,
  });
  location.assign(hrefOfBoard(saved));
}

export function BoardList({ boards, missing, change }: Props) {
  const onFile = ({ target }: ChangeEvent<HTMLInputElement>): void => {
    const file = target.files?.[0];
    if (file) void change?.(() => importBoard(file, boards));
    target.value = '';
  };
  return (
    <div className="nothing-found">
      <h2>
        {missing
          ? `There is no board called ${oneLine(missing, CELL_CHARACTERS)}`
          : (boards.length > 0 && 'Boards') || 'No boards yet'}
      </h2>
      <p>To make one, press Pin on a chart, a table or a search. Everyone who uses this Lanner sees it.</p>
      <div className="offers">
        {boards.map((board) => (
          <a key={board.name} className="menu-item" href={hrefOfBoard(board)}>
            <bdi className="clipped">{oneLine(board.name, CELL_CHARACTERS)}</bdi>{' '}
            <span className="board-size">{formatAmount(board.panels.length, 'panel')}</span>
          </a>
        ))}
      </div>
      {change && (
        <label className="button board-import">
          <Icon name="upload" />
          Import a board
          <input type="file" accept=".json,application/json" onChange={onFile} />
        </label>
      )}
    </div>
  );
}
