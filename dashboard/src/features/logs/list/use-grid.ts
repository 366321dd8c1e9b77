import type { LogRecord } from '@lanner/protocol/api-types';
import { useMemo, useState } from 'react';
import { PAGE_RECORDS } from '../../../limits.ts';
import { valueOfField } from '../../../ui/query/columns.ts';
import { textOf } from '../../../ui/text/readable.ts';

const FIXED_TRACKS = new Map([
  ['time', 'var(--time-width)'],
  ['level', '5ch'],
  ['body', 'minmax(30%, 1fr)'],
  ['attributes', ''],
]);

const MAX_CHARACTERS = { service: 20, field: 32 };

/** The CSS tracks of a row. A column fits the newest records and never narrows, so a live list does not shiver. */
export function useGrid(records: readonly LogRecord[], columns: string[]): string {
  const [widths] = useState(() => new Map<string, number>());
  return useMemo(() => {
    const newest = records.slice(0, PAGE_RECORDS);
    const trackOf = (name: string): string => {
      const lengths = newest.map((record) => textOf(valueOfField(record, name) ?? '').length);
      const width = Math.max(widths.get(name) ?? name.length, ...lengths);
      widths.set(name, width);
      return `minmax(4ch, ${Math.min(width, MAX_CHARACTERS[name === 'service' ? name : 'field']) + 0.5}ch)`;
    };
    return columns.map((name) => FIXED_TRACKS.get(name) ?? trackOf(name)).join(' ');
  }, [records, columns, widths]);
}
