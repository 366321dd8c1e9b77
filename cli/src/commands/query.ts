import type { CountResponse } from '@lanner/protocol/api-types';
import { Api } from '../client/api.ts';
import { formatCount } from '../output/format.ts';
import { reportNothingFound } from '../output/nothing-found.ts';
import { printPatterns } from '../output/patterns.ts';
import { formatRecords, headerOf, RECORD_FORMATS, type StoredRecord } from '../output/records.ts';
import { COUNT, exportedRecords, type SearchFlags, searchOf, signalOf } from '../output/search.ts';
import { print, write } from '../output/stdout.ts';
import { oneOf, read } from '../settings/kinds.ts';
import { UsageError } from '../settings/usage-error.ts';
import { printNote } from '../system/terminal.ts';

export interface QueryFlags extends SearchFlags {
  order?: string;
  count?: boolean;
  patterns?: boolean;
}

const USUAL_LIMIT = 100;
const WRITE_RECORDS = 1000;

export async function query(words: string[], flags: QueryFlags): Promise<void> {
  const format = read(oneOf(RECORD_FORMATS), flags.format, '--format') ?? 'text';
  const limit = read(COUNT, flags.limit, '--limit') ?? USUAL_LIMIT;
  const order = read(oneOf(['asc', 'desc']), flags.order, '--order');
  const search = searchOf(words, flags);
  const signal = signalOf(flags);
  if (flags.patterns && signal !== 'logs') throw new UsageError('--patterns is for logs.');
  const api = await Api.find(flags);
  if (flags.patterns) return printPatterns(api, search, { format, limit });
  if (flags.count) return print([String((await api.get<CountResponse>('count', search)).total)]);

  // Without an order, the newest are printed as a log has them: the last one last.
  const held: StoredRecord[] = [];
  let header = headerOf(format, signal);
  let count = 0;
  const show = async (records: StoredRecord[]): Promise<void> => {
    await write(header + formatRecords(records, format));
    header = '';
  };
  for await (const records of exportedRecords<StoredRecord>(api, {
    ...search,
    limit,
    order: order ?? 'desc',
  })) {
    count += records.length;
    if (order) await show(records);
    else held.push(...records);
  }
  do await show(held.splice(-WRITE_RECORDS).reverse());
  while (held.length > 0);
  if (count === 0) await reportNothingFound(api, search);
  if (count === limit && !flags.limit && process.stderr.isTTY)
    printNote(`Those are ${formatCount(limit, 'record')}; --limit shows more.`);
}
