import type { LogRecord } from '@lanner/protocol/api-types';
import { Fragment, memo } from 'react';
import { CELL_CHARACTERS, ROW_CHARACTERS, WRAPPED_CHARACTERS } from '../../../limits.ts';
import { fieldsAmong, valueOfField } from '../../../ui/query/columns.ts';
import { lineOf } from '../../../ui/record/line.ts';
import { oneLine, textOf } from '../../../ui/text/readable.ts';
import { StyledText } from '../../../ui/text/styled-text.tsx';
import { formatTime, type Zone } from '../../../ui/text/time.ts';
import './row.css';

/** How all rows of a list are drawn. */
export interface RowLook {
  columns: string[];
  isWrapped: boolean;
  zone: Zone;
  /** The query whose matches are marked. */
  q: string;
}

interface Props {
  record: LogRecord;
  look: RowLook;
}

/** It is drawn once, however often arrivals move it down. */
export const RowCells = memo(function RowCells({ record, look }: Props) {
  const { columns, zone, q } = look;
  const [date, clock] = formatTime(Date.parse(record.time), zone).split(' ');
  return (
    <>
      {columns.includes('time') && (
        <time dateTime={record.time}>
          <span className="date">{date} </span>
          {clock}
        </time>
      )}
      {columns.includes('level') && <span className="level">{record.level}</span>}
      {columns.includes('service') && (
        <bdi className="service">
          <StyledText text={record.service} highlight={q} length={CELL_CHARACTERS} isOneLine />
        </bdi>
      )}
      {fieldsAmong(columns).map((name) => (
        <bdi key={name} className="cell">
          <Value name={name} text={textOf(valueOfField(record, name) ?? '')} q={q} />
        </bdi>
      ))}
      <Message record={record} look={look} />
    </>
  );
});

function Value({ name, text, q }: { name: string; text: string; q: string }) {
  return <StyledText text={text} highlight={q} field={name} length={CELL_CHARACTERS} isOneLine />;
}

function Message({ record, look: { columns, isWrapped, q } }: Props) {
  const length = isWrapped ? WRAPPED_CHARACTERS : ROW_CHARACTERS;
  const { kind, sign, tags, message, block, attributes } = lineOf(record, length, isWrapped);
  const fields = fieldsAmong(columns);
  const inline = columns.includes('attributes') ? attributes.filter(([name]) => !fields.includes(name)) : [];
  return (
    <span className="line" data-kind={kind?.slice(0, CELL_CHARACTERS)}>
      {tags.map(([name, text]) => (
        <bdi key={name} className="tag">
          <Value name={name} text={text} q={q} />
        </bdi>
      ))}
      {sign && <span className="sign">{sign}</span>}
      <bdi className="message">
        <StyledText text={message} highlight={q} field="body" length={length} isOneLine={!isWrapped} />
      </bdi>
      {inline.map(([name, text], number) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: names may repeat, and never move
        <Fragment key={number}>
          {' '}
          <span className="attribute">
            {oneLine(name, CELL_CHARACTERS)}=
            <bdi>
              <Value name={name} text={text} q={q} />
            </bdi>
          </span>
        </Fragment>
      ))}
      {block && (
        <bdi className="block">
          <StyledText text={block} highlight={q} length={length} isOneLine={!isWrapped} />
        </bdi>
      )}
    </span>
  );
}
