import type { FieldSummary } from '@lanner/protocol/api-types';
import { nameInQuery, type Polarity, polarityOf, withoutTerm, withTerm } from '@lanner/protocol/query';
import { useState } from 'react';
import { ask } from '../../api/client.ts';
import { useLiveAnswer } from '../../api/use-live-answer.ts';
import type { Subject } from '../../api/use-summary.ts';
import { useSummary } from '../../api/use-summary.ts';
import { CELL_CHARACTERS, FIELD_VALUES, FIELDS_PACE, MAX_FIELD_VALUES } from '../../limits.ts';
import { navigate } from '../query/address.ts';
import { toggleColumn, useColumns } from '../query/columns.ts';
import { Icon } from '../shell/icon.tsx';
import { useSettled } from '../shell/use-settled.ts';
import { formatCount, formatEstimate } from '../text/count.ts';
import { oneLine } from '../text/readable.ts';
import { ValueList } from './value-list.tsx';

interface Props {
  q: string;
  /** Whether the page's list can show a field as a column. */
  hasColumns: boolean;
}

export function Fields({ subject, q, hasColumns }: Props & { subject: Subject }) {
  const [typed, setTyped] = useState('');
  const parameters = { name: useSettled(typed.trim()), values: FIELD_VALUES };
  const { answer, problem, isStale } = useSummary(subject, 'fields', parameters, FIELDS_PACE);
  const isEstimate = answer !== undefined && answer.sampled < answer.total;
  const fields = answer?.fields.toSorted((a, b) => a.name.localeCompare(b.name, 'en'));
  return (
    <section aria-label="Fields" aria-busy={isStale}>
      <h2>Fields</h2>
      <input
        className="text-field"
        aria-label="Find a field"
        placeholder="Find a field"
        spellCheck={false}
        value={typed}
        onChange={(event) => setTyped(event.target.value)}
      />
      {isEstimate && <p>From a sample of {formatCount(answer.sampled)}</p>}
      {fields?.map((field) => (
        <Field
          key={field.name}
          subject={subject}
          q={q}
          field={field}
          isEstimate={isEstimate}
          hasColumns={hasColumns}
        />
      ))}
      {problem && <p>{problem}</p>}
      {!answer && !problem && <p>Reading the fields…</p>}
      {fields?.length === 0 && <p>None</p>}
      {answer && answer.otherFields > 0 && <p>{formatCount(answer.otherFields)} more: find them by name</p>}
    </section>
  );
}

function Field({
  subject,
  q,
  field,
  isEstimate,
  hasColumns,
}: Props & { subject: Subject; field: FieldSummary; isEstimate: boolean }) {
  const { name, count } = field;
  const [wanted, setWanted] = useState(FIELD_VALUES);
  const asked = { ...subject.search, name, values: wanted };
  const longer = useLiveAnswer(
    (...request) => ask('fields', ...request),
    wanted > FIELD_VALUES ? asked : undefined,
  );
  const { values, distinct } = longer.answer?.fields.find((each) => each.name === name) ?? field;
  const [isOpen, setOpen] = useState(false);
  const label = oneLine(name, CELL_CHARACTERS);
  const others = distinct - values.length;
  return (
    <div className="field">
      <button
        type="button"
        className="value"
        title={label}
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        <Icon name="chevron" />
        <bdi className="clipped">{label || '(empty)'}</bdi>{' '}
        <data value={count}>{(isEstimate ? formatEstimate : formatCount)(count)}</data>
      </button>
      {isOpen && (
        <div className="field-details">
          <ValueList q={q} name={name} values={values} isEstimate={isEstimate} />
          {values.length === 0 && <p>Its values are too long to list, or empty</p>}
          {others > 0 && (
            <button
              type="button"
              className="link"
              disabled={wanted === MAX_FIELD_VALUES}
              onClick={() => setWanted(Math.min(MAX_FIELD_VALUES, wanted * 5))}
            >
              {isEstimate && 'At least '}
              {formatCount(others)} more
            </button>
          )}
          <FieldActions q={q} name={name} hasColumns={hasColumns} />
        </div>
      )}
    </div>
  );
}

function FieldActions({ q, name, hasColumns }: Props & { name: string }) {
  const columns = useColumns();
  const term = `${nameInQuery(name)}:*`;
  const demand = polarityOf(q, term);
  const presence = (side: Polarity, label: string) => (
    <button
      type="button"
      aria-pressed={demand === side}
      onClick={() => navigate({ q: demand === side ? withoutTerm(q, term) : withTerm(q, term, side) })}
    >
      {label}
    </button>
  );
  return (
    <div className="field-actions">
      {presence('include', 'Present')}
      {presence('exclude', 'Missing')}
      {hasColumns && (
        <button
          type="button"
          aria-pressed={columns.includes(name)}
          onClick={() => toggleColumn(columns, name)}
        >
          Column
        </button>
      )}
    </div>
  );
}
