import type { ComparisonResponse } from '@lanner/protocol/api-types';
import { nameInQuery, termFor, withTerm } from '@lanner/protocol/query';
import { formatFigure, formatMeasure, unitOfField } from '@lanner/protocol/stats';
import type { CSSProperties, ReactNode } from 'react';
import { CELL_CHARACTERS, ROW_CHARACTERS } from '../../limits.ts';
import { hrefTo } from '../../ui/query/address.ts';
import type { PageSignal, Search } from '../../ui/query/search.ts';
import { formatAmount, formatCount } from '../../ui/text/count.ts';
import { oneLine, textOf } from '../../ui/text/readable.ts';

export type Comparison = ComparisonResponse & { signal: PageSignal; search: Search; baselineSearch: Search };

export function Differences({ comparison }: { comparison: Comparison }) {
  const {
    signal,
    search,
    baselineSearch,
    total,
    baselineTotal,
    sampled,
    baselineSampled,
    fields,
    patterns,
    numbers,
  } = comparison;
  const unit = signal === 'logs' ? 'record' : 'span';
  const hrefs = (term: string) =>
    [search, baselineSearch].map((side) =>
      hrefTo(signal, { ...side, q: term ? withTerm(side.q, term, 'include') : side.q }),
    );
  const isSampled = sampled < total || baselineSampled < baselineTotal;
  const sharesOf = ({ share, baselineShare }: { share: number; baselineShare: number }, term: string) =>
    hrefs(term).map((href, side) => {
      const part = side === 0 ? share : baselineShare;
      return (
        <td key={'ab'[side]} data-side={side} style={{ '--share': part } as CSSProperties}>
          <a href={href}>
            {part > 0 && part < 0.001 ? '<0.1%' : formatFigure(Math.round(part * 1000) / 1000, 'share')}
          </a>
        </td>
      );
    });
  const lists = [
    <List key="fields" title="Field values">
      {fields.map((field) => (
        <tr key={JSON.stringify([field.name, field.value])}>
          <th scope="row">
            <bdi className="field-name">{oneLine(field.name, CELL_CHARACTERS)}</bdi>{' '}
            <bdi>{oneLine(textOf(field.value), CELL_CHARACTERS) || '""'}</bdi>
          </th>
          {sharesOf(field, termFor(field.name, field.value))}
        </tr>
      ))}
    </List>,
    <List key="patterns" title="Messages">
      {patterns.map((pattern) => (
        <tr key={pattern.query}>
          <th scope="row">
            <span className="level" data-level={pattern.level}>
              {pattern.level}
            </span>{' '}
            {pattern.baselineShare === 0 && (
              <b className="news">{baselineSampled < baselineTotal ? 'new or rare' : 'new'}</b>
            )}
            {pattern.share === 0 && <b className="news">{sampled < total ? 'gone or rare' : 'gone'}</b>}{' '}
            <bdi>{oneLine(pattern.parts.join('*'), ROW_CHARACTERS)}</bdi>
          </th>
          {sharesOf(pattern, pattern.query)}
        </tr>
      ))}
    </List>,
    <List key="numbers" title="Medians">
      {numbers.map(({ name, median, baselineMedian }) => (
        <tr key={name}>
          <th scope="row">
            <a
              href={hrefTo('charts', {
                ...search,
                signal,
                view: 'heat',
                measure: formatMeasure({ name: 'avg', field: name }),
              })}
            >
              <bdi>{oneLine(name, CELL_CHARACTERS)}</bdi>
            </a>
          </th>
          {hrefs(`${nameInQuery(name)}:*`).map((href, side) => (
            <td key={'ab'[side]}>
              <a href={href}>
                {formatFigure(side === 0 ? median : baselineMedian, unitOfField(name, signal))}
              </a>
            </td>
          ))}
        </tr>
      ))}
    </List>,
  ];
  const [own, others] = hrefs('');
  return (
    <div className="differences">
      <p>
        <a data-side="0" href={own}>
          {formatAmount(total, unit)}
        </a>{' '}
        against{' '}
        <a data-side="1" href={others}>
          {formatCount(baselineTotal)} in the baseline
        </a>
        {isSampled &&
          `. Shares are estimated from samples of ${formatCount(sampled)} and ${formatCount(baselineSampled)}, which can miss what is rare`}
      </p>
      {fields.length + patterns.length + numbers.length === 0 && (
        <h2>
          {baselineTotal === 0
            ? 'The baseline is empty. Compare with something else.'
            : 'Nothing differs by more than chance.'}
        </h2>
      )}
      {lists}
    </div>
  );
}

function List({ title, children }: { title: string; children: ReactNode[] }) {
  if (children.length === 0) return null;
  return (
    <table aria-label={title}>
      <thead>
        <tr>
          <th scope="col">{title}</th>
          <th scope="col">These</th>
          <th scope="col">Baseline</th>
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}
