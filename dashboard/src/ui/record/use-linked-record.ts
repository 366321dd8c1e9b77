import type { LogRecord } from '@lanner/protocol/api-types';
import { useEffect, useState } from 'react';
import { reasonOf } from '../../api/client.ts';
import { askContext } from './ask-context.ts';

export interface LinkedRecord {
  record?: LogRecord;
  problem?: string;
}

/** The record with this id. Both fields are missing while it loads, and for an empty id. */
export function useLinkedRecord(id: string): LinkedRecord {
  const [found, setFound] = useState<LinkedRecord & { id?: string }>({});
  useEffect(() => {
    if (!id) return;
    const superseded = new AbortController();
    const { signal } = superseded;
    const report = (outcome: LinkedRecord): void => {
      if (!signal.aborted) setFound({ id, ...outcome });
    };
    askContext({ id, before: 0, after: 0 }, signal, (problem) => report({ problem })).then(
      ({ record }) => report({ record }),
      (error: unknown) => report({ problem: reasonOf(error) }),
    );
    return () => superseded.abort();
  }, [id]);
  return found.id === id ? { record: found.record, problem: found.problem } : {};
}
