import type { Checkpoint } from '@lanner/protocol/api-types';
import { termFor } from '@lanner/protocol/query';
import { useState } from 'react';
import { ROW_CHARACTERS } from '../../limits.ts';
import { hrefTo } from '../../ui/query/address.ts';
import { ProgressBar } from '../../ui/shell/progress-bar.tsx';
import { formatCount } from '../../ui/text/count.ts';
import { oneLine } from '../../ui/text/readable.ts';
import { averageOf, keyOf, type ServiceGroup } from './board.ts';
import { CheckpointRow } from './checkpoint-row.tsx';

/** A job may save thousands. This many are drawn at first, so that the next service stays in reach. */
const FIRST_ROWS = 25;
const MORE_ROWS = 200;

interface Props {
  group: ServiceGroup;
  /** Those of the group that pass the filter. The average is of all. */
  matching: Checkpoint[];
  openKeys: string[];
  onDelete(checkpoint: Checkpoint): void;
}

export function ServiceSection({ group: { service, checkpoints }, matching, openKeys, onDelete }: Props) {
  const [length, setLength] = useState(FIRST_ROWS);
  const name = oneLine(service, ROW_CHARACTERS);
  const isOpen = (checkpoint: Checkpoint) => openKeys.length > 0 && openKeys.includes(keyOf(checkpoint));
  // One that is being read stays, however many newer ones arrive.
  const drawn = matching.filter((checkpoint, index) => index < length || isOpen(checkpoint));
  return (
    <section className="service-checkpoints">
      <header>
        <div>
          <h2 className="service-name">{name}</h2>
          <span>
            {matching.length < checkpoints.length && `${formatCount(matching.length)} of `}
            {formatCount(checkpoints.length)}
          </span>
        </div>
        <ProgressBar label={`Average of ${name}`} percent={averageOf(checkpoints)} />
        <a className="link" href={hrefTo('logs', { q: termFor('service', service) })}>
          Show logs
        </a>
      </header>
      <ul>
        {drawn.map((checkpoint) => (
          <CheckpointRow
            key={checkpoint.name}
            checkpoint={checkpoint}
            isOpen={isOpen(checkpoint)}
            onDelete={onDelete}
          />
        ))}
      </ul>
      {drawn.length < matching.length && (
        <button type="button" className="link more" onClick={() => setLength(length + MORE_ROWS)}>
          Show more ({formatCount(matching.length - drawn.length)} left)
        </button>
      )}
    </section>
  );
}
