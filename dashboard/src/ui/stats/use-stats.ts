import type { StatsResponse } from '@lanner/protocol/api-types';
import { nameInQuery } from '@lanner/protocol/query';
import { formatFigure, formatMeasure, parseMeasure, unitOfField } from '@lanner/protocol/stats';
import { ask } from '../../api/client.ts';
import { type Answered, useLiveAnswer } from '../../api/use-live-answer.ts';
import { scaleFor } from '../plot/numbers.ts';
import type { AddressChange } from '../query/address.ts';
import { parametersOf, type Question } from './question.ts';

/** With what it answers, because it stays on screen until the answer to the next question comes. */
export type Stats = StatsResponse & {
  question: Question;
  /** For a heat map of one field's numbers: a measure for each band of them, the highest first. */
  bands?: { label: string; measure: string }[];
};

export interface ViewProps {
  stats: Stats;
  /** Changes the question's address. */
  onChange(change: AddressChange): void;
}

/** A line has a point every few pixels, and bars and cells need more room. */
const BUCKETS = { wide: 180, narrow: 90, cells: 60 };

const BANDS = 12;

export function useStats(
  question: Question | undefined,
  isNarrow: boolean,
  restMs: number | undefined,
  repeats = 0,
): Answered<Stats> {
  const isCoarse = question?.view === 'heat' || question?.view === 'bars';
  const buckets = isCoarse ? BUCKETS.cells : BUCKETS[isNarrow ? 'narrow' : 'wide'];
  const parameters = question && parametersOf(question, buckets);
  const answered = useLiveAnswer<Stats | undefined>(
    async (_parameters, ...rest) => {
      if (!question || !parameters) return undefined;
      const first = parseMeasure(question.measures[0]);
      if (question.view !== 'heat' || question.by.length > 0 || !first || !('field' in first))
        return { ...(await ask('stats', parameters, ...rest)), question };
      const { field } = first;
      const ends = (['min', 'max'] as const).map((name) => formatMeasure({ name, field }));
      const { rows } = await ask('stats', { ...parameters, measure: ends, step: '' }, ...rest);
      const [min, max] = ends.map((name) => Number(rows[0].values[name]));
      const bands = bandsOf(field, question.signal, min, max);
      const measure = [...question.measures.slice(0, 1), ...bands.map((band) => band.measure)];
      return { ...(await ask('stats', { ...parameters, measure }, ...rest)), question, bands };
    },
    parameters && { ...parameters, view: question.view, repeats },
    restMs,
  );
  // How the answer is sorted, and what is hidden, need no new request.
  const { answer } = answered;
  const isCurrent = question && answer && !answered.isStale && !answered.refusal;
  return { ...answered, answer: isCurrent ? { ...answer, question } : answer };
}

/** On a logarithmic scale where the numbers span two decades, as durations do. */
function bandsOf(field: string, signal: string, min: number, max: number): NonNullable<Stats['bands']> {
  const decades = Math.log10(max) - Math.log10(min);
  let bounds = scaleFor(min, max, BANDS).ticks;
  if (min > 0 && decades >= 2 && decades <= BANDS) {
    const factors = (decades <= 4 && [1, 2, 5]) || (decades <= 6 && [1, 3]) || [1];
    const lowest = Math.floor(Math.log10(min));
    const all = Array.from({ length: BANDS + 3 }, (_, step) =>
      factors.map((factor) => Number(`${factor}e${lowest + step}`)),
    ).flat();
    bounds = all.slice(
      all.findLastIndex((bound) => bound <= min),
      all.findIndex((bound) => bound >= max) + 1,
    );
  }
  const unit = unitOfField(field, signal);
  // A duration in a query has no exponent.
  const written = (bound: number) =>
    bound.toLocaleString('en', { useGrouping: false, maximumSignificantDigits: 15 });
  return bounds
    .slice(0, -1)
    .map((low, place) => ({
      label: `${formatFigure(low, unit)} – ${formatFigure(bounds[place + 1], unit)}`,
      measure: `count(${nameInQuery(field)}:[${place === 0 ? '*' : written(low)} TO ${place === bounds.length - 2 ? '*' : written(bounds[place + 1])}})`,
    }))
    .reverse();
}
