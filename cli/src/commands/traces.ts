import type { TracesResponse } from '@lanner/protocol/api-types';
import { formatElapsed } from '@lanner/protocol/traces';
import { Api } from '../client/api.ts';
import { columns, formatCount, formatLocalTime, formatUnreadable } from '../output/format.ts';
import { reportNothingFound } from '../output/nothing-found.ts';
import { RECORD_FORMATS } from '../output/records.ts';
import { COUNT, type SearchFlags, searchOf } from '../output/search.ts';
import { printRows } from '../output/table.ts';
import { oneOf, read } from '../settings/kinds.ts';
import { printNote } from '../system/terminal.ts';

const USUAL_LIMIT = 20;

const NAMES = ['time', 'traceId', 'durationMs', 'spans', 'errors', 'service', 'name'];

export async function traces(words: string[], flags: SearchFlags & { sort?: string }): Promise<void> {
  const format = read(oneOf(RECORD_FORMATS), flags.format, '--format') ?? 'text';
  const limit = read(COUNT, flags.limit, '--limit') ?? USUAL_LIMIT;
  const sort = read(oneOf(['time', 'duration']), flags.sort, '--sort');
  const search = searchOf(words, flags);
  const api = await Api.find(flags);
  const answer = await api.get<TracesResponse>('traces', { ...search, sort, limit });
  if (answer.examined)
    printNote(
      `Only the ${formatCount(answer.examined, 'trace')} with the longest matching spans were compared.`,
    );
  if (answer.unreadableBlocks) printNote(formatUnreadable(answer.unreadableBlocks));
  if (format === 'text' && answer.traces.length === 0)
    return reportNothingFound(api, { ...search, signal: 'traces' }, 'traces');
  const rows = answer.traces.map(({ time, traceId, durationMs, spans, errors, service, name }) => [
    formatLocalTime(Date.parse(time)),
    traceId,
    formatElapsed(durationMs),
    formatCount(spans),
    errors > 0 ? formatCount(errors) : '',
    service,
    name,
  ]);
  const header = ['Time', 'Trace', 'Duration', 'Spans', 'Errors', 'Service', 'Name'];
  await printRows(
    format,
    NAMES,
    answer.traces.map(({ services, ...row }) => row),
    () => columns([header, ...rows], [2, 3, 4]),
  );
}
