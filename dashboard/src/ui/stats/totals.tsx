/** The views of figures over the whole range. */

import type { StatsRow } from '@lanner/protocol/api-types';
import type { CSSProperties } from 'react';
import { seriesColour } from '../plot/palette.ts';
import { oneLine } from '../text/readable.ts';
import { formatCell, groupLabel, hrefOfRecords, LABEL_CHARACTERS, valueLabel } from './cells.ts';
import { BY_NAME } from './curves.ts';
import { describeMeasure, rankingOf } from './question.ts';
import type { Stats, ViewProps } from './use-stats.ts';
import './totals.css';

const headingOf = (measure: string): string => oneLine(describeMeasure(measure), LABEL_CHARACTERS);

function Figure({ stats: { question }, row, measure }: { stats: Stats; row: StatsRow; measure: string }) {
  return (
    <a href={hrefOfRecords(question, row, measure)}>{formatCell(question, measure, row.values[measure])}</a>
  );
}

export function StatsTable({ stats, onChange }: ViewProps) {
  const { question } = stats;
  const { by, measures, isAscending } = question;
  const sort = by.includes(question.sort) ? question.sort : rankingOf(question);
  const nameOf = (row: StatsRow): string => valueLabel(sort, row.by[sort]);
  const rows = by.includes(sort)
    ? stats.rows.toSorted((a, b) => BY_NAME.compare(nameOf(a), nameOf(b)) * (isAscending ? 1 : -1))
    : stats.rows;
  const heading = (name: string, label: string, isName: boolean) => (
    <th
      key={`${isName} ${name}`}
      scope="col"
      data-name={isName}
      aria-sort={name === sort ? (isAscending && 'ascending') || 'descending' : undefined}
    >
      <button
        type="button"
        onClick={() => onChange({ sort: name, order: (name === sort ? !isAscending : isName) ? 'asc' : '' })}
      >
        <bdi>{label}</bdi>
      </button>
    </th>
  );
  return (
    <div className="points">
      <table className="chart-table stats-table" aria-label="Groups">
        <thead>
          <tr>
            {by.map((name) => heading(name, oneLine(name, LABEL_CHARACTERS), true))}
            {measures.map((name) => heading(name, headingOf(name), false))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={JSON.stringify(row.by)}>
              {by.map((name) => (
                <th key={name} scope="row" data-name="true" data-none={row.by[name] === null}>
                  <a href={hrefOfRecords(question, row)}>
                    <bdi>{valueLabel(name, row.by[name])}</bdi>
                  </a>
                </th>
              ))}
              {measures.map((measure) => (
                <td key={measure}>
                  <Figure stats={stats} row={row} measure={measure} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** Each measure has a scale of its own, from 0. */
export function Bars({ stats }: { stats: Stats }) {
  const { question, rows } = stats;
  const sizeOf = (row: StatsRow, measure: string): number => Math.abs(Number(row.values[measure])) || 0;
  const largest = question.measures.map(
    (measure) => Math.max(...rows.map((row) => sizeOf(row, measure))) || 1,
  );
  return (
    <div className="points">
      <table className="chart-table ranking" aria-label="Bars">
        <thead>
          <tr>
            <th scope="col">
              <bdi>{oneLine(question.by.join(' · '), LABEL_CHARACTERS)}</bdi>
            </th>
            {question.measures.map((measure) => (
              <th key={measure} scope="col">
                <bdi>{headingOf(measure)}</bdi>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={JSON.stringify(row.by)}>
              <th scope="row">
                <bdi>{groupLabel(question, row)}</bdi>
              </th>
              {question.measures.map((measure, place) => (
                <td
                  key={measure}
                  style={
                    {
                      '--share': sizeOf(row, measure) / largest[place],
                      '--bar': seriesColour(place),
                    } as CSSProperties
                  }
                >
                  <Figure stats={stats} row={row} measure={measure} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export function Numbers({ stats }: { stats: Stats }) {
  const { question, rows } = stats;
  return (
    <dl className="numbers">
      {rows.flatMap((row) =>
        question.measures.map((measure) => (
          <div key={JSON.stringify([row.by, measure])}>
            <dt>
              <bdi>{[groupLabel(question, row), headingOf(measure)].filter(Boolean).join(': ')}</bdi>
            </dt>
            <dd>
              <Figure stats={stats} row={row} measure={measure} />
            </dd>
          </div>
        )),
      )}
    </dl>
  );
}
