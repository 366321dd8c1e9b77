import type { Checkpoint, JsonValue } from '@lanner/protocol/api-types';
import { memo, useEffect, useEffectEvent, useMemo, useState } from 'react';
import { ask } from '../../api/client.ts';
import { useLiveAnswer } from '../../api/use-live-answer.ts';
import { CopyAction } from '../../ui/shell/copy-action.tsx';
import { Notices } from '../../ui/shell/notices.tsx';
import { FieldTree } from '../../ui/tree/field-tree.tsx';
import { type Entry, entriesOf } from '../../ui/tree/tree.ts';

/** Data may be megabytes and change many times a second, so it is fetched once at a time and this far apart. */
const REST_MS = 500;

export function CheckpointData({ checkpoint: { service, name, version } }: { checkpoint: Checkpoint }) {
  const [asked, setAsked] = useState(version);
  const { answer, ...state } = useLiveAnswer(
    (_parameters, ...rest) => ask('checkpoints', { service, name }, ...rest),
    { asked },
  );
  const isBehind = !state.isStale && asked !== version;
  const catchUp = useEffectEvent(() => setAsked(version));
  useEffect(() => {
    if (!isBehind) return;
    const timer = setTimeout(() => catchUp(), REST_MS);
    return () => clearTimeout(timer);
  }, [isBehind]);

  return (
    <div className="checkpoint-data">
      <Notices {...state} />
      {answer ? <Data data={answer.checkpoints[0]?.data ?? null} /> : <p>Loading…</p>}
    </div>
  );
}

const Data = memo(function Data({ data }: { data: JsonValue }) {
  const entries = useMemo(
    (): Entry[] => (typeof data === 'object' && !Array.isArray(data) ? entriesOf(data) : [['data', data]]),
    [data],
  );
  if (entries.length === 0) return <p>It has no data.</p>;
  return (
    <>
      <div>
        <FieldTree entries={entries} />
      </div>
      <CopyAction label="Copy JSON" caption="JSON" text={() => JSON.stringify(data, null, 2)} />
    </>
  );
});
