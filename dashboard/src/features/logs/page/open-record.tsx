import type { LogRecord } from '@lanner/protocol/api-types';
import { memo, useMemo } from 'react';
import { RecordPanel } from '../../../ui/record/record-panel.tsx';
import { useLinkedRecord } from '../../../ui/record/use-linked-record.ts';
import { readable } from '../../../ui/text/readable.ts';

interface Props {
  id: string;
  records: readonly LogRecord[];
  onClose(): void;
}

/** The record that the address names: from the list, which may be ahead of storage, or else fetched. */
export const OpenRecord = memo(function OpenRecord({ id, records, onClose }: Props) {
  const listed = useMemo(() => records.find((record) => record.id === id), [records, id]);
  const linked = useLinkedRecord(listed ? '' : id);
  const record = listed ?? linked.record;
  if (record) return <RecordPanel record={record} onClose={onClose} />;
  return (
    <aside className="record-missing" aria-label="Record">
      <p role="status">{readable(linked.problem ?? 'Loading the record…')}</p>
      <button type="button" className="button" onClick={onClose}>
        Close
      </button>
    </aside>
  );
});
