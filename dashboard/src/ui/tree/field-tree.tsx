import { type ReactNode, useMemo, useState } from 'react';
import { DETAIL_FIELDS, INDENTED_DEPTH, ROW_CHARACTERS } from '../../limits.ts';
import { CopyAction } from '../shell/copy-action.tsx';
import { Icon } from '../shell/icon.tsx';
import { formatAmount } from '../text/count.ts';
import { oneLine, textOf } from '../text/readable.ts';
import { LongText } from './long-text.tsx';
import { type Entry, rowsOf, type TreeRow } from './tree.ts';
import './field-tree.css';

interface Props {
  entries: Entry[];
  /** What can be done with a leaf, besides copying it. */
  actionsFor?(row: TreeRow): ReactNode;
}

/** Nested values, of which only a bounded number of rows is ever drawn at first. */
export function FieldTree({ entries, actionsFor }: Props) {
  const [length, setLength] = useState(DETAIL_FIELDS);
  const [toggled, setToggled] = useState<ReadonlySet<string>>(new Set());
  const rows = useMemo(() => {
    const first: TreeRow[] = [];
    for (const row of rowsOf(entries, toggled)) if (first.push(row) > length) break;
    return first;
  }, [entries, toggled, length]);
  const toggle = (id: string): void => {
    const next = new Set(toggled);
    if (!next.delete(id)) next.add(id);
    setToggled(next);
  };
  return (
    <>
      <dl className="fields">
        {rows.slice(0, length).map((row) => (
          // Focusable, so that a tap shows the row's actions where nothing can hover.
          <div key={row.id} tabIndex={-1}>
            <dt style={{ paddingLeft: `${Math.min(row.depth, INDENTED_DEPTH) * 14}px` }}>
              <Key row={row} onToggle={() => toggle(row.id)} />
            </dt>
            <dd>
              <Value row={row} />
              <span className="value-actions">
                <CopyAction label={`Copy ${nameOf(row)}`} text={() => textOf(row.value, 2)} />
                {row.size === 0 && actionsFor?.(row)}
              </span>
            </dd>
          </div>
        ))}
      </dl>
      {rows.length > length && (
        <button type="button" className="link more" onClick={() => setLength(length * 4)}>
          Show more fields
        </button>
      )}
    </>
  );
}

export function nameOf({ path, label, isItem }: TreeRow): string {
  return oneLine(isItem ? `${path}[${label}]` : path, ROW_CHARACTERS);
}

function Key({ row, onToggle }: { row: TreeRow; onToggle(): void }) {
  const { path, label, isItem, size, isOpen } = row;
  // The indentation is lost on a screen reader, so it gets the whole name.
  const parents = isItem ? `${path}.` : path.slice(0, path.length - label.length);
  const key = (
    <bdi data-item={isItem}>
      {parents && <span className="parent-keys">{oneLine(parents, ROW_CHARACTERS)}</span>}
      {oneLine(label, ROW_CHARACTERS) || '""'}
    </bdi>
  );
  if (size === 0) return key;
  return (
    <button type="button" className="branch" aria-expanded={isOpen} onClick={onToggle}>
      <Icon name="chevron" />
      {key}
    </button>
  );
}

function Value({ row: { value, size } }: { row: TreeRow }) {
  const noun = Array.isArray(value) ? 'item' : 'field';
  return (
    <span className="value" data-type={typeof value}>
      {size > 0 ? formatAmount(size, noun) : <LongText text={textOf(value) || '""'} />}
    </span>
  );
}
