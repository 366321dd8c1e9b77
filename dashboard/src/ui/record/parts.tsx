/** The parts of a panel that log records and spans share. */

import type { LogRecord } from '@lanner/protocol/api-types';
import type { ReactNode } from 'react';
import { ROW_CHARACTERS } from '../../limits.ts';
import { CopyAction } from '../shell/copy-action.tsx';
import { Icon } from '../shell/icon.tsx';
import { oneLine } from '../text/readable.ts';
import { FieldTree, nameOf } from '../tree/field-tree.tsx';
import { type Entry, entriesOf, type TreeRow } from '../tree/tree.ts';
import { StackTrace } from './stack-trace.tsx';
import type { Stack } from './stacks.ts';
import { ValueActions } from './value-actions.tsx';
import './record.css';

export function Part({ title, children }: { title: string; children: ReactNode }) {
  return (
    <details className="record-part" open>
      <summary>
        <Icon name="chevron" />
        {title}
      </summary>
      {children}
    </details>
  );
}

interface TreeProps {
  title: string;
  entries: Entry[];
  /** The name that a query has for a path, if any. */
  namer(path: string): string | undefined;
  /** The service whose log records a number can be charted from. */
  chartOf?: string;
}

export function TreePart({ title, entries, namer, chartOf }: TreeProps) {
  const actionsFor = (row: TreeRow) => {
    const name = namer(row.path);
    return name && <ValueActions chartOf={chartOf} name={name} label={nameOf(row)} value={row.value} />;
  };
  if (entries.length === 0) return null;
  return (
    <Part title={title}>
      <FieldTree entries={entries} actionsFor={actionsFor} />
    </Part>
  );
}

export function Stacks({ stacks }: { stacks: Stack[] }) {
  return stacks.map(({ path, text, isCause }, number) => (
    // biome-ignore lint/suspicious/noArrayIndexKey: two fields may share a path
    <div key={number} className="stack">
      <p>
        {isCause && <b>Caused by </b>}
        <bdi>{oneLine(path, ROW_CHARACTERS)}</bdi>
        <CopyAction label={`Copy ${oneLine(path, ROW_CHARACTERS)}`} text={() => text} />
      </p>
      <StackTrace text={text} />
    </div>
  ));
}

export function scopeEntries({ name, version, attributes }: LogRecord['scope']): Entry[] {
  const entries = given([
    ['name', name],
    ['version', version],
  ]);
  return entriesOf(attributes).length > 0 ? [...entries, ['attributes', attributes]] : entries;
}

/** In OTLP, zero and the empty string mean that a field was not set. */
export function given(fields: [string, string | number | undefined][]): Entry[] {
  return fields.flatMap(([name, value]): Entry[] => (value ? [[name, value]] : []));
}
