import type { Board, SavedSearch } from '@lanner/protocol/api-types';
import { useState } from 'react';
import { ask, reasonOf, request } from './client.ts';
import { useLiveAnswer } from './use-live-answer.ts';

interface Kinds {
  boards: Board;
  searches: SavedSearch;
}

/** A write that has begun is never called off. */
const NEVER = new AbortController().signal;

export async function save<Kind extends keyof Kinds>(kind: Kind, item: Kinds[Kind]): Promise<Kinds[Kind]> {
  return (await request(kind, {}, NEVER, 'POST', item)).json();
}

export const remove = (kind: keyof Kinds, name: string) => request(kind, { name }, NEVER, 'DELETE');

/** With a number after it if it is taken. */
export function freeName(name: string, taken: { name: string }[]): string {
  let free = name;
  for (let number = 2; taken.some((each) => each.name === free); number++) free = `${name} (${number})`;
  return free;
}

/** What the team has saved. `change` runs some writes, says whether they worked, and has the list read again. */
export function useSaved<Kind extends keyof Kinds>(kind: Kind, restMs?: number) {
  const [changes, setChanges] = useState(0);
  const [problem, setProblem] = useState<string>();
  const answered = useLiveAnswer((_parameters, ...rest) => ask(kind, {}, ...rest), { changes }, restMs);
  const change = async (write: () => Promise<unknown>): Promise<boolean> => {
    try {
      await write();
      setProblem(undefined);
      return true;
    } catch (error) {
      setProblem(reasonOf(error, 'Lanner cannot be reached, so this was not saved.'));
      return false;
    } finally {
      setChanges((count) => count + 1);
    }
  };
  return { ...answered, problem, change };
}
