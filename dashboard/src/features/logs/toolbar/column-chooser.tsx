import { type FormEvent, useState } from 'react';
import { useLookup } from '../../../api/use-lookup.ts';
import { CELL_CHARACTERS, NAMES_FETCHED } from '../../../limits.ts';
import { navigate } from '../../../ui/query/address.ts';
import { BUILT_IN_FIELDS, STANDARD_COLUMNS, toggleColumn, useColumns } from '../../../ui/query/columns.ts';
import type { Search } from '../../../ui/query/search.ts';
import { oneLine } from '../../../ui/text/readable.ts';

export function ColumnChooser({ search }: { search: Search }) {
  const columns = useColumns();
  // Those chosen before come first, and stay there when they are unticked.
  const [listedFirst, setListedFirst] = useState(columns);
  const [typed, setTyped] = useState('');
  const fields = useLookup('fields', { ...search, limit: NAMES_FETCHED, values: 1 })?.fields ?? [];
  const known = new Set([
    ...STANDARD_COLUMNS,
    ...listedFirst,
    ...fields.map(({ name }) => name),
    ...BUILT_IN_FIELDS,
  ]);
  const wanted = typed.trim();
  const names = [...known].filter((name) => name.toLowerCase().includes(wanted.toLowerCase()));

  const add = (event: FormEvent): void => {
    event.preventDefault();
    if (!wanted) return;
    if (!columns.includes(wanted)) toggleColumn(columns, wanted);
    setListedFirst([...listedFirst, wanted]);
    setTyped('');
  };
  return (
    <>
      <form onSubmit={add}>
        <input
          className="text-field"
          aria-label="Field name"
          placeholder="Find or name a field"
          spellCheck={false}
          value={typed}
          onChange={(event) => setTyped(event.target.value)}
        />
        {wanted && !known.has(wanted) && (
          <button type="submit" className="button primary">
            Add
          </button>
        )}
      </form>
      <div className="choices">
        {names.map((name) => (
          <label key={name} className="menu-item">
            <input
              type="checkbox"
              checked={columns.includes(name)}
              disabled={name === 'body'}
              onChange={() => toggleColumn(columns, name)}
            />
            <bdi className="clipped">{oneLine(name, CELL_CHARACTERS) || '(empty)'}</bdi>
          </label>
        ))}
      </div>
      <footer>
        <button type="button" className="menu-item" onClick={() => navigate({ column: [] })}>
          Reset columns
        </button>
      </footer>
    </>
  );
}
