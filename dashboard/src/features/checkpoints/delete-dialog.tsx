import type { Checkpoint } from '@lanner/protocol/api-types';
import { useEffect, useId, useRef, useState } from 'react';
import { Refusal, request } from '../../api/client.ts';
import { oneLine } from '../../ui/text/readable.ts';

const NAME_CHARACTERS = 120;
const TIMEOUT_MS = 15_000;

interface Props {
  checkpoint: Checkpoint;
  onClose(isDeleted: boolean): void;
}

export function DeleteDialog({ checkpoint: { service, name }, onClose }: Props) {
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  const [problem, setProblem] = useState<string>();
  useEffect(() => dialog.current?.showModal(), []);

  const remove = async (): Promise<void> => {
    setProblem(undefined);
    try {
      await request('checkpoints', { service, name }, AbortSignal.timeout(TIMEOUT_MS), 'DELETE');
      dialog.current?.close('deleted');
    } catch (error) {
      // Not retried: a deletion that got through later would take newer saves with it.
      setProblem(
        error instanceof Refusal ? error.message : 'Lanner did not confirm the deletion. Try again.',
      );
    }
  };

  return (
    <dialog
      ref={dialog}
      className="dialog delete-dialog"
      aria-labelledby={id}
      onClose={({ currentTarget }) => onClose(currentTarget.returnValue === 'deleted')}
    >
      <h2 id={id}>
        Delete <bdi>{oneLine(name, NAME_CHARACTERS)}</bdi>?
      </h2>
      <p>
        Lanner forgets this checkpoint of <bdi>{oneLine(service, NAME_CHARACTERS)}</bdi> and its data. A copy
        on the job's own disk stays, and the next save brings it back.
      </p>
      {problem && <p role="alert">{problem}</p>}
      <footer>
        <button type="button" className="button" onClick={() => dialog.current?.close()}>
          Cancel
        </button>
        <button type="button" className="button danger" onClick={remove}>
          Delete
        </button>
      </footer>
    </dialog>
  );
}
