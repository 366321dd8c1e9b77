import type { Checkpoint } from '@lanner/protocol/api-types';
import { formatElapsed } from '@lanner/protocol/traces';
import { memo, useEffect, useState } from 'react';
import { useSession } from '../../api/session.ts';
import { ROW_CHARACTERS, STALE_CHECKPOINT_MS } from '../../limits.ts';
import { navigate } from '../../ui/query/address.ts';
import { Icon } from '../../ui/shell/icon.tsx';
import { ProgressBar } from '../../ui/shell/progress-bar.tsx';
import { oneLine } from '../../ui/text/readable.ts';
import { formatSecond, useZone } from '../../ui/text/time.ts';
import { LongText } from '../../ui/tree/long-text.tsx';
import { keyOf, progressOf, STATUS_LABELS } from './board.ts';
import { CheckpointData } from './checkpoint-data.tsx';

/** A longer note may be cut off in its row, so an open checkpoint repeats it. */
const SHORT_NOTE = 40;

interface Props {
  checkpoint: Checkpoint;
  isOpen: boolean;
  onDelete(checkpoint: Checkpoint): void;
}

export const CheckpointRow = memo(function CheckpointRow({ checkpoint, isOpen, onDelete }: Props) {
  const { status, note, updatedAt } = checkpoint;
  const zone = useZone();
  const mayDelete = useSession().right === 'admin';
  const name = oneLine(checkpoint.name, ROW_CHARACTERS);
  const toggle = (): void => {
    const key = keyOf(checkpoint);
    const others = new URLSearchParams(location.search).getAll('open').filter((other) => other !== key);
    navigate({ open: isOpen ? others : [...others, key] });
  };
  return (
    <li className="checkpoint">
      <div className="checkpoint-line">
        <button
          type="button"
          className="checkpoint-name"
          aria-expanded={isOpen}
          title={name}
          onClick={toggle}
        >
          <Icon name="chevron" />
          <bdi>{name}</bdi>
        </button>
        <span className="badge" data-status={status}>
          {STATUS_LABELS[status]}
        </span>
        <ProgressBar label={name} percent={progressOf(checkpoint)} status={status} />
        <bdi className="checkpoint-note">{oneLine(note ?? '', ROW_CHARACTERS)}</bdi>
        {status === 'IN_PROGRESS' ? (
          <Age time={updatedAt} />
        ) : (
          <time dateTime={updatedAt}>{formatSecond(updatedAt, zone)}</time>
        )}
        <button
          type="button"
          className="button quiet square"
          aria-label={`Delete ${name}`}
          title={mayDelete ? 'Delete' : 'Deleting needs the admin token'}
          disabled={!mayDelete}
          onClick={() => onDelete(checkpoint)}
        >
          <Icon name="trash" />
        </button>
      </div>
      {isOpen && note && note.length > SHORT_NOTE && (
        <p className="whole-note">
          <LongText text={note} />
        </p>
      )}
      {isOpen && <CheckpointData checkpoint={checkpoint} />}
    </li>
  );
});

/** A job that has died stays in progress, and only its silence shows that. */
function Age({ time }: { time: string }) {
  const [nowMs, setNowMs] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNowMs(Date.now()), STALE_CHECKPOINT_MS / 4);
    return () => clearInterval(timer);
  }, []);
  const [ageMs, written] = [nowMs - Date.parse(time), formatSecond(time, useZone())];
  const isStale = ageMs >= STALE_CHECKPOINT_MS;
  return (
    <time dateTime={time} title={written} data-stale={isStale}>
      {isStale ? `No update for ${formatElapsed(ageMs).replace(/\.\d+/, '')}` : written}
    </time>
  );
}
