import type { LogRecord } from '@lanner/collector/api-types';
import { Fragment, memo } from 'react';
import { summarise } from '../record/summary.ts';
import { formatLocal } from '../text/time.ts';

/** A record in one line. It is drawn once, however often arrivals move it down. */
export const RowCells = memo(function RowCells({ record }: { record: LogRecord }) {
  const { service, message, attributes } = summarise(record);
  const [date, clock] = formatLocal(Date.parse(record.time)).split(' ');
  return (
    <>
      <time dateTime={record.time}>
        <span className="date">{date}</span> {clock}
      </time>
      <span className="level">{record.level}</span>
      <bdi className="service">{service}</bdi>
      <span className="line">
        <bdi className="message">{message}</bdi>
        {attributes.map(({ name, value }, number) => (
          // biome-ignore lint/suspicious/noArrayIndexKey: names may repeat, and never move
          <Fragment key={number}>
            {' '}
            <span className="attribute">
              {name}=<bdi>{value}</bdi>
            </span>
          </Fragment>
        ))}
      </span>
    </>
  );
});
