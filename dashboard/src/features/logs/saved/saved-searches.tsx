import { type FormEvent, useEffect, useRef, useState } from 'react';
import { CELL_CHARACTERS } from '../../../limits.ts';
import { changed, navigate } from '../../../ui/query/address.ts';
import { parseSearch } from '../../../ui/query/search.ts';
import { describeRange } from '../../../ui/search/time-range.ts';
import { Icon } from '../../../ui/shell/icon.tsx';
import { oneLine } from '../../../ui/text/readable.ts';
import { useZone } from '../../../ui/text/time.ts';
import { readSaved, replaceSaved, type SavedSearch } from './storage.ts';

/** What a saved search holds. The zone and the sidebar stay as the reader has them. */
const SAVED_PARAMETERS = ['q', 'since', 'until', 'view', 'column', 'wrap'];

function savedPartOf(queryString: string): Record<string, string[]> {
  const parameters = new URLSearchParams(queryString);
  return Object.fromEntries(SAVED_PARAMETERS.map((name) => [name, parameters.getAll(name)]));
}

export function SavedSearches({ onOpen }: { onOpen(): void }) {
  const [all, setAll] = useState(readSaved);
  const [renamed, setRenamed] = useState<SavedSearch>();
  const [typed, setTyped] = useState('');
  const [isRefused, setRefused] = useState(false);
  const input = useRef<HTMLInputElement>(null);
  const zone = useZone();
  useEffect(() => {
    if (renamed) input.current?.select();
  }, [renamed]);

  const replace = (name: string, added?: SavedSearch): void => {
    try {
      replaceSaved(name, added);
      setRefused(false);
    } catch {
      setRefused(true);
    }
    setAll(readSaved());
    edit(undefined);
  };
  const edit = (saved: SavedSearch | undefined): void => {
    setRenamed(saved);
    setTyped(saved?.name ?? '');
    input.current?.focus();
  };
  const name = typed.trim();
  const submit = (event: FormEvent): void => {
    event.preventDefault();
    const address = renamed?.address ?? changed('', savedPartOf(location.search));
    replace(renamed?.name ?? name, { name, address });
  };
  const open = ({ address }: SavedSearch): void => {
    navigate({ ...savedPartOf(address), record: '' });
    onOpen();
  };
  const describe = ({ address }: SavedSearch): string => {
    const search = parseSearch(address);
    return oneLine(`${search.q || 'All records'} · ${describeRange(search, zone)}`, CELL_CHARACTERS);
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
      {isRefused && (
        <p role="alert">The browser refused to store this. Allow site data, or bookmark the page.</p>
      )}
      {all.length === 0 && <p>Saved searches stay in this browser.</p>}
      <ul className="choices">
        {all.map((saved) => {
          const label = oneLine(saved.name, CELL_CHARACTERS);
          return (
            <li key={saved.name}>
              <button type="button" className="menu-item" onClick={() => open(saved)}>
                <bdi className="clipped">{label}</bdi> <small className="clipped">{describe(saved)}</small>
              </button>
              <button
                type="button"
                className="button quiet square"
                aria-label={`Rename ${label}`}
                title="Rename"
                onClick={() => edit(saved)}
              >
                <Icon name="pencil" />
              </button>
              <button
                type="button"
                className="button quiet square"
                aria-label={`Delete ${label}`}
                title="Delete"
                onClick={() => replace(saved.name)}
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
