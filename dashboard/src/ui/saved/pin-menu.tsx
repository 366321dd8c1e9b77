import type { Board, Panel } from '@lanner/protocol/api-types';
import { MAX_SAVED_NAME_LENGTH, PANEL_SIZES } from '@lanner/protocol/limits';
import { type FormEvent, useState } from 'react';
import { save, useSaved } from '../../api/saved.ts';
import { useSession } from '../../api/session.ts';
import { CELL_CHARACTERS } from '../../limits.ts';
import { changed, hrefTo } from '../query/address.ts';
import { parseSearch } from '../query/search.ts';
import { Menu } from '../shell/menu.tsx';
import { formatAmount } from '../text/count.ts';
import { clip, oneLine } from '../text/readable.ts';

/** Its address is the page's, of which the time range is left to the board. */
type Pinned = Pick<Panel, 'title' | 'page' | 'address'> & Partial<Panel>;

export const hrefOfBoard = ({ name, q, since, until }: Board): string =>
  hrefTo('boards', { board: name, q, since, until });

export function PinMenu({ panel }: { panel(): Pinned }) {
  return (
    <Menu label="Pin" icon="pin">
      {() => <BoardChoice pinned={panel()} />}
    </Menu>
  );
}

function BoardChoice({ pinned }: { pinned: Pinned }) {
  const { answer, delay, problem, isStale, change } = useSaved('boards');
  const [typed, setTyped] = useState('');
  const [done, setDone] = useState<Board>();
  if (useSession().right !== 'admin') return <p>Changing a board needs the admin token.</p>;
  if (done)
    return (
      <p role="status">
        Pinned to{' '}
        <a className="link" href={hrefOfBoard(done)}>
          <bdi>{oneLine(done.name, CELL_CHARACTERS)}</bdi>
        </a>
      </p>
    );

  const panel: Panel = {
    width: PANEL_SIZES.width.usual,
    height: PANEL_SIZES.height.usual,
    ...pinned,
    title: clip(pinned.title, CELL_CHARACTERS),
    address: changed(pinned.address, { since: '', until: '', tz: '', paused: '' }),
  };
  const pinTo = (board: Board) =>
    change(async () => setDone(await save('boards', { ...board, panels: [...board.panels, panel] })));
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    const [name, { since, until }] = [typed.trim(), parseSearch(location.search)];
    void pinTo(
      answer?.boards.find((each) => each.name === name) ?? {
        name,
        version: 0,
        q: '',
        since,
        until,
        panels: [],
      },
    );
  };
  return (
    <>
      <form onSubmit={submit}>
        <input
          className="text-field"
          aria-label="New board"
          placeholder="Name a new board"
          required
          pattern=".*\S.*"
          maxLength={MAX_SAVED_NAME_LENGTH}
          value={typed}
          onChange={({ target }) => setTyped(target.value)}
        />
        <button type="submit" className="button primary">
          Create
        </button>
      </form>
      {(problem ?? delay) && <p role="alert">{problem ?? delay}</p>}
      <ul className="choices">
        {answer?.boards.map((board) => (
          <li key={board.name}>
            <button type="button" className="menu-item" disabled={isStale} onClick={() => pinTo(board)}>
              <bdi className="clipped">{oneLine(board.name, CELL_CHARACTERS)}</bdi>{' '}
              <small>{formatAmount(board.panels.length, 'panel')}</small>
            </button>
          </li>
        ))}
      </ul>
    </>
  );
}
