import type { Api, Parameters } from '../client/api.ts';
import { printNote } from '../system/terminal.ts';
import { columns, formatCount } from './format.ts';
import { reportNothingFound } from './nothing-found.ts';
import type { RecordFormat } from './records.ts';
import { printRows } from './table.ts';
import { countPatterns } from './templates.ts';

export async function printPatterns(
  api: Api,
  search: Parameters,
  { format, limit }: { format: RecordFormat; limit: number },
): Promise<void> {
  const all = await countPatterns(api, [search], 1);
  const rows = all
    .slice(0, limit)
    .map(({ counts: [count], level, pattern, query }) => ({ count, level, pattern, query }));
  await printRows(format, ['count', 'level', 'pattern', 'query'], rows, () =>
    columns(
      rows.map(({ count, level, pattern }) => [formatCount(count), level, pattern]),
      [0],
    ),
  );
  if (all.length === 0) await reportNothingFound(api, search);
  if (all.length > limit)
    printNote(`There are ${formatCount(all.length - limit)} rarer ones; --limit shows more.`);
}
