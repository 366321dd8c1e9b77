import type { JsonValue, StatsResponse } from '@lanner/protocol/api-types';
import { formatFigure, rowsOfStats, unitOf } from '@lanner/protocol/stats';
import { Api } from '../client/api.ts';
import { columns, formatCount, formatLocalTime, formatUnreadable } from '../output/format.ts';
import { reportNothingFound } from '../output/nothing-found.ts';
import { RECORD_FORMATS } from '../output/records.ts';
import { type SearchFlags, searchOf, signalOf } from '../output/search.ts';
import { print } from '../output/stdout.ts';
import { printRows } from '../output/table.ts';
import { oneOf, read } from '../settings/kinds.ts';
import { printNote } from '../system/terminal.ts';

interface StatsFlags extends SearchFlags {
  measure?: string[];
  by?: string[];
  step?: string;
  order?: string;
  extract?: string;
}

const textOf = (value: JsonValue): string => (typeof value === 'string' ? value : JSON.stringify(value));

export async function stats(words: string[], flags: StatsFlags): Promise<void> {
  const format = read(oneOf(RECORD_FORMATS), flags.format, '--format') ?? 'text';
  const { step, order, extract, limit } = flags;
  const [measures, by] = [flags.measure ?? ['count()'], flags.by ?? []].map((given) => [...new Set(given)]);
  const [search, signal] = [searchOf(words, flags), signalOf(flags)];
  const api = await Api.find(flags);
  const answer = await api.get<StatsResponse>('stats', {
    ...search,
    measure: measures,
    by,
    step,
    order,
    extract,
    limit,
  });
  const [header, ...rows] = rowsOfStats(answer, by, measures);
  const firstMeasure = header.length - measures.length;
  const shown = (value: JsonValue, column: number): string => {
    if (answer.times && column === 0) return formatLocalTime(Date.parse(textOf(value)));
    if (value === null) return column < firstMeasure ? '(none)' : '-';
    const isFigure = column >= firstMeasure && typeof value === 'number';
    return isFigure ? formatFigure(value, unitOf(measures[column - firstMeasure], signal)) : textOf(value);
  };
  if (format === 'json') await print([JSON.stringify(answer)]);
  else
    await printRows(format, header.map(textOf), rows, () =>
      rows.length > 0
        ? columns(
            [header.map(textOf), ...rows.map((row) => row.map(shown))],
            measures.map((_, place) => firstMeasure + place),
          )
        : [],
    );

  if (answer.otherRows > 0)
    printNote(`${formatCount(answer.otherRows, 'more row')} left out; --limit shows more.`);
  for (const [measure, error] of Object.entries(answer.approximate ?? {}))
    printNote(`${measure} is accurate to ${formatFigure(error, 'share')}.`);
  if (answer.unreadableBlocks) printNote(formatUnreadable(answer.unreadableBlocks));
  if (answer.rows.every(({ records }) => records === 0)) await reportNothingFound(api, search);
}
