import { useState } from 'react';
import { DETAIL_FIELDS, ROW_CHARACTERS } from '../limits.ts';
import { formatCount } from '../text/count.ts';
import { oneLine, textOf } from '../text/readable.ts';
import type { Field } from './fields.ts';
import { LongText } from './long-text.tsx';

export function FieldList({ title, fields }: { title: string; fields: Field[] }) {
  const [length, setLength] = useState(DETAIL_FIELDS);
  if (fields.length === 0) return null;
  return (
    <section>
      <h3>{title}</h3>
      <dl className="fields">
        {fields.slice(0, length).map(([path, value], number) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: the key `a.b` and `b` in the map `a` share a path
          <div key={number}>
            <dt>{oneLine(path, ROW_CHARACTERS)}</dt>
            <dd data-type={typeof value}>
              <LongText text={textOf(value) || '""'} />
            </dd>
          </div>
        ))}
      </dl>
      {fields.length > length && (
        <button type="button" className="link more" onClick={() => setLength(length * 4)}>
          Show more ({formatCount(fields.length - length)} fields left)
        </button>
      )}
    </section>
  );
}
