'use client';

import type { Board } from '@lanner/protocol/api-types';
import { useEffect, useRef } from 'react';
import { remove, save } from '../../api/saved.ts';
import { useSession } from '../../api/session.ts';
import { CELL_CHARACTERS, PANEL_REST_MS } from '../../limits.ts';
import { TopBar } from '../../ui/nav/top-bar.tsx';
import { navigate, useParameter } from '../../ui/query/address.ts';
import { PageLink } from '../../ui/query/page-link.tsx';
import type { Search } from '../../ui/query/search.ts';
import { useSearch } from '../../ui/query/use-search.ts';
import { RangePicker } from '../../ui/search/range-picker.tsx';
import { SearchBox } from '../../ui/search/search-box.tsx';
import { isNarrowed } from '../../ui/search/time-range.ts';
import { useLive } from '../../ui/search/use-live.ts';
import { Icon } from '../../ui/shell/icon.tsx';
import { LiveSwitch } from '../../ui/shell/live-switch.tsx';
import { Menu } from '../../ui/shell/menu.tsx';
import { Notices } from '../../ui/shell/notices.tsx';
import { LiveWriterProblem } from '../../ui/shell/problems.tsx';
import { SettledField } from '../../ui/shell/settled-field.tsx';
import { oneLine, readable } from '../../ui/text/readable.ts';
import { BoardList } from './board-list.tsx';
import { PanelGrid } from './panel-grid.tsx';
import { useBoard } from './use-board.ts';
import '../../ui/shell/page.css';
import '../../ui/shell/toolbar.css';
import './boards.css';

export function BoardsPage() {
  const search = useSearch();
  return search ? <Boards search={search} /> : <TopBar page="boards" />;
}

function download({ version, ...board }: Board): void {
  const href = URL.createObjectURL(
    new Blob([`${JSON.stringify(board, null, 2)}\n`], { type: 'application/json' }),
  );
  Object.assign(document.createElement('a'), { href, download: `${board.name}.json` }).click();
  URL.revokeObjectURL(href);
}

function Boards({ search }: { search: Search }) {
  const name = useParameter('board');
  const { board, edit, change, problem, ...answered } = useBoard(name);
  const isAdmin = useSession().right === 'admin';
  const live = useLive(search);
  const { q, since, until } = search;

  // A link that names only the board opens it with its own filter and range.
  const opened = useRef<string>(undefined);
  useEffect(() => {
    document.title = `${oneLine(name, CELL_CHARACTERS) || 'Boards'} · Lanner`;
    if (!board || opened.current === name) return;
    opened.current = name;
    if (!isNarrowed(search)) navigate({ q: board.q, since: board.since, until: board.until }, 'replace');
  }, [board, name, search]);

  const rename = async (to: string): Promise<void> => {
    if (!board || !to.trim() || to.trim() === name) return;
    const isDone = await change(() =>
      save('boards', { ...board, name: to, version: 0 }).then(() => remove('boards', name)),
    );
    if (isDone) navigate({ board: to.trim() }, 'replace');
  };
  return (
    <>
      <TopBar page="boards">
        <SearchBox signal="logs" query={q} refusal={undefined} hasRegex={false} onRepeat={() => {}} />
        <RangePicker range={search} onChange={navigate} />
        {board && <LiveSwitch subject="page" state={live.state(answered.delay)} onClick={live.toggle} />}
      </TopBar>
      <main className="searching">
        {board && (
          <div className="toolbar board-tools">
            <PageLink
              className="button quiet square"
              change={{ board: '' }}
              aria-label="All boards"
              title="All boards"
            >
              <Icon name="back" />
            </PageLink>
            <h2 className="clipped">
              <bdi>{oneLine(name, CELL_CHARACTERS)}</bdi>
            </h2>
            {isAdmin && (q !== board.q || since !== board.since || until !== board.until) && (
              <button
                type="button"
                className="button quiet"
                aria-label="Save this filter and range"
                onClick={() => edit({ q, since, until })}
              >
                <Icon name="check" />
                <span className="label">Save this filter and range</span>
              </button>
            )}
            <button
              type="button"
              className="button quiet"
              aria-label="Export"
              onClick={() => download(board)}
            >
              <Icon name="download" />
              <span className="label">Export</span>
            </button>
            {isAdmin && (
              <>
                <Menu label="Rename" icon="pencil">
                  {() => (
                    <form onSubmit={(event) => event.preventDefault()}>
                      <SettledField aria-label="Name" value={name} onChange={rename} />
                    </form>
                  )}
                </Menu>
                <Menu label="Delete" icon="trash">
                  {() => (
                    <button
                      type="button"
                      className="menu-item"
                      onClick={async () =>
                        (await change(() => remove('boards', name))) && navigate({ board: '' })
                      }
                    >
                      Delete this board for everyone
                    </button>
                  )}
                </Menu>
              </>
            )}
          </div>
        )}
        <Notices delay={answered.delay} refusal={answered.refusal}>
          <LiveWriterProblem />
          {problem && <p className="failure">{readable(problem)}</p>}
          {board?.panels.length === 0 && (
            <p>This board is empty. Press Pin on a chart, a table or a search.</p>
          )}
        </Notices>
        {board && (
          <PanelGrid
            panels={board.panels}
            search={search}
            restMs={live.whileLive(PANEL_REST_MS)}
            onChange={isAdmin ? (panels) => edit({ panels }) : undefined}
          />
        )}
        {!board && answered.answer && !(name && answered.isStale) && (
          <BoardList boards={answered.answer.boards} missing={name} change={isAdmin ? change : undefined} />
        )}
      </main>
    </>
  );
}
