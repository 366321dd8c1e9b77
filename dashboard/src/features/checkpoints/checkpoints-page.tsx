'use client';

import type { Checkpoint } from '@lanner/protocol/api-types';
import { useMemo, useRef, useState } from 'react';
import { TopBar } from '../../ui/nav/top-bar.tsx';
import { navigate, useAddress, useParameter } from '../../ui/query/address.ts';
import { CopyAction } from '../../ui/shell/copy-action.tsx';
import { LiveSign } from '../../ui/shell/live-switch.tsx';
import { Notices } from '../../ui/shell/notices.tsx';
import { ProgressBar } from '../../ui/shell/progress-bar.tsx';
import { useShortcuts } from '../../ui/shell/use-shortcuts.ts';
import { formatCount } from '../../ui/text/count.ts';
import { averageOf, type Board, groupsOf, STATUS_LABELS, STATUSES } from './board.ts';
import { DeleteDialog } from './delete-dialog.tsx';
import { ServiceSection } from './service-section.tsx';
import { useBoard } from './use-board.ts';
import './checkpoints.css';
import '../../ui/shell/progress-bar.css';
import './service-section.css';
import './delete-dialog.css';

const SERVICES_AT_A_TIME = 20;

const SNIPPET = `import { Logger } from 'lanner';

const log = new Logger('training');
log.save('model', { loss: 0.31 }, { status: 'IN_PROGRESS', progress: 40, note: 'epoch 4' });`;

export function CheckpointsPage() {
  const { board, problem } = useBoard();
  return (
    <>
      <TopBar page="checkpoints">{(board || problem) && <LiveSign isLost={Boolean(problem)} />}</TopBar>
      <main className="checkpoints">
        <Notices delay={problem} />
        {board && (board.size > 0 ? <Services board={board} /> : <NoCheckpoints />)}
      </main>
    </>
  );
}

function Services({ board }: { board: Board }) {
  const openKeys = useAddress()?.getAll('open') ?? [];
  const find = useParameter('find').trim().toLowerCase();
  const status = useParameter('status');
  const [length, setLength] = useState(SERVICES_AT_A_TIME);
  const [doomed, setDoomed] = useState<Checkpoint>();
  const list = useRef<HTMLDivElement>(null);
  const groups = useMemo(() => groupsOf(board), [board]);

  const matches = (checkpoint: Checkpoint): boolean =>
    (!status || checkpoint.status === status) &&
    (!find ||
      [checkpoint.service, checkpoint.name, checkpoint.note].some((text) =>
        text?.toLowerCase().includes(find),
      ));
  const found = groups
    .map((group) => ({ group, matching: group.checkpoints.filter(matches) }))
    .filter(({ matching }) => matching.length > 0);

  const closeDialog = (isDeleted: boolean): void => {
    setDoomed(undefined);
    // The button that had the focus goes with its row.
    if (isDeleted) list.current?.focus();
  };

  return (
    <>
      <Overview checkpoints={[...board.values()]} />
      <div ref={list} className="services" tabIndex={-1}>
        {found.slice(0, length).map((props) => (
          <ServiceSection key={props.group.service} {...props} openKeys={openKeys} onDelete={setDoomed} />
        ))}
        {found.length > length && (
          <button type="button" className="link more" onClick={() => setLength(length + SERVICES_AT_A_TIME)}>
            Show more services ({formatCount(found.length - length)} left)
          </button>
        )}
        {found.length === 0 && (
          <div className="no-checkpoints">
            <h2>No checkpoints match</h2>
            <button type="button" className="link" onClick={() => navigate({ find: '', status: '' })}>
              Show all
            </button>
          </div>
        )}
      </div>
      {doomed && <DeleteDialog checkpoint={doomed} onClose={closeDialog} />}
    </>
  );
}

function Overview({ checkpoints }: { checkpoints: Checkpoint[] }) {
  const find = useParameter('find');
  const chosen = useParameter('status');
  const input = useRef<HTMLInputElement>(null);
  useShortcuts({ '/': () => input.current?.select() });
  return (
    <div className="board-overview">
      <input
        ref={input}
        type="search"
        className="text-field"
        aria-label="Find checkpoints"
        aria-keyshortcuts="/"
        placeholder="Find by service, name or note"
        spellCheck={false}
        value={find}
        // One filter is one step in the history, however many keys it took.
        onChange={({ target }) => navigate({ find: target.value }, find ? 'replace' : 'push')}
      />
      <div className="status-filters">
        {STATUSES.map((status) => (
          <button
            key={status}
            type="button"
            className="button quiet"
            data-status={status}
            aria-pressed={status === chosen}
            onClick={() => navigate({ status: status === chosen ? '' : status })}
          >
            {STATUS_LABELS[status]}{' '}
            <b>{formatCount(checkpoints.filter((one) => one.status === status).length)}</b>
          </button>
        ))}
      </div>
      <div className="overall">
        Overall
        <ProgressBar label="Overall average" percent={averageOf(checkpoints)} />
      </div>
    </div>
  );
}

function NoCheckpoints() {
  return (
    <div className="no-checkpoints">
      <h2>No checkpoints yet</h2>
      <p>
        A checkpoint is the latest state of a step of a job. Save one, and its progress shows here at once.
      </p>
      <div>
        <pre>{SNIPPET}</pre>
        <CopyAction label="Copy the example" text={() => SNIPPET} />
      </div>
    </div>
  );
}
