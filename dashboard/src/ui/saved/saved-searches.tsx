import type { SavedSearch } from '@lanner/protocol/api-types';
import { type FormEvent, useEffect, useRef, useState } from 'react';
import { remove, save, useSaved } from '../../api/saved.ts';
import { useSession } from '../../api/session.ts';
import { CELL_CHARACTERS } from '../../limits.ts';
import { changed, hrefTo, navigate } from '../query/address.ts';
import { type PageSignal, parseSearch, signalIn } from '../query/search.ts';
import { describeRange } from '../search/time-range.ts';
import { Icon } from '../shell/icon.tsx';
import { oneLine } from '../text/readable.ts';
import { useZone } from '../text/time.ts';
import { handOver, readSaved, replaceSaved } from './storage.ts';

/** What a saved search holds. The zone and the sidebar stay as the reader has them. */
const SAVED_PARAMETERS = ['q', 'regex', 'since', 'until', 'view', 'column', 'wrap', 'sort', 'through'];

export function savedPartOf(queryString: string): Record<string, string[]> {
  const parameters = new URLSearchParams(queryString);
  return Object.fromEntries(SAVED_PARAMETERS.map((name) => [name, parameters.getAll(name)]));
}

export function SavedSearches({ page, onOpen }: { page: PageSignal; onOpen(): void }) {
  const { answer, delay, problem, change } = useSaved('searches');
  const isAdmin = useSession().right === 'admin';
  const own = readSaved();
  const all = [...(answer?.searches ?? []), ...own];
  const hasHandedOver = useRef(false);
  useEffect(() => {
    if (!answer || !isAdmin || own.length === 0 || hasHandedOver.current) return;
    hasHandedOver.current = true;
    void change(() => handOver(answer.searches));
  });
  const [renamed, setRenamed] = useState<SavedSearch>();
  const [typed, setTyped] = useState('');
  const input = useRef<HTMLInputElement>(null);
  const zone = useZone();
  useEffect(() => {
    if (renamed) input.current?.select();
  }, [renamed]);

  const replace = async (old: SavedSearch | undefined, added?: SavedSearch): Promise<void> => {
    const isDone = await change(async () => {
      if (added && isAdmin) await save('searches', added);
      if (!isAdmin || (old && own.includes(old))) inBrowser(old?.name ?? '', isAdmin ? undefined : added);
      else if (old && old.name !== added?.name) await remove('searches', old.name);
    });
    if (isDone) edit(undefined);
  };
  const edit = (saved: SavedSearch | undefined): void => {
    setRenamed(saved);
    setTyped(saved?.name ?? '');
    input.current?.focus();
  };
  const name = typed.trim();
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    const address =
      renamed?.address ??
      changed('', { ...savedPartOf(location.search), signal: page === 'logs' ? '' : page });
    void replace(renamed && (own.find((each) => !renamed.version && each.name === renamed.name) ?? renamed), {
      name,
      address,
    });
  };
  const open = ({ address }: SavedSearch): void => {
    const target = signalIn(new URLSearchParams(address));
    if (target === page) navigate({ ...savedPartOf(address), record: '' });
    else location.assign(hrefTo(target, savedPartOf(address)));
    onOpen();
  };
  const describe = ({ address }: SavedSearch): string => {
    const search = parseSearch(address);
    return oneLine(
      `${signalIn(new URLSearchParams(address)) === 'traces' ? 'Traces: ' : ''}${search.q || search.regex || 'All records'} · ${describeRange(search, zone)}`,
      CELL_CHARACTERS,
    );
  };
  const isTaken = name !== renamed?.name && all.some((saved) => saved.name === name);
  const action = renamed ? 'Rename' : 'Save';
  return (
    <>
      <form onSubmit={submit}>
        <input
          ref={input}
          className="text-field"
          aria-label="Name"
          placeholder="Name this search"
          required
          pattern=".*\S.*"
          maxLength={CELL_CHARACTERS}
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
        <button type="submit" className="button primary">
          {isTaken ? 'Replace' : action}
        </button>
      </form>
      {(problem ?? delay) && <p role="alert">{problem ?? delay}</p>}
      {!isAdmin && <p>Without the admin token, what you save stays in this browser.</p>}
      {isAdmin && answer && all.length === 0 && (
        <p>Saved searches are shared with everyone who uses this Lanner.</p>
      )}
      <ul className="choices">
        {all.map((saved) => {
          const label = oneLine(saved.name, CELL_CHARACTERS);
          return (
            <li key={`${saved.version} ${saved.name}`}>
              <button type="button" className="menu-item" onClick={() => open(saved)}>
                <bdi className="clipped">{label}</bdi> <small className="clipped">{describe(saved)}</small>
              </button>
              <button
                type="button"
                className="button quiet square"
                aria-label={`Rename ${label}`}
                title="Rename"
                disabled={!isAdmin && !own.includes(saved)}
                onClick={() => edit(saved)}
              >
                <Icon name="pencil" />
              </button>
              <button
                type="button"
                className="button quiet square"
                aria-label={`Delete ${label}`}
                title="Delete"
                disabled={!isAdmin && !own.includes(saved)}
                onClick={() => replace(saved)}
              >
                <Icon name="trash" />
              </button>
            </li>
          );
        })}
      </ul>
    </>
  );
}

function inBrowser(name: string, added: SavedSearch | undefined): void {
  try {
    replaceSaved(name, added);
  } catch {
    throw new Error('The browser refused to store this. Allow site data, or bookmark the page.');
  }
}
