import type { CorrectionsResponse } from '@lanner/protocol/api-types';
import type { Api, Parameters } from '../client/api.ts';
import { printNote } from '../system/terminal.ts';
import { columns, formatCount } from './format.ts';

/** Between single quotes nothing is special to a POSIX shell or to PowerShell, and double ones serve for an apostrophe. */
const asArgument = (text: string): string => `'${text.replaceAll("'", `'"'"'`)}'`;

/** On standard error, so that a pipe still gets nothing. `what` is plural. */
export async function reportNothingFound(api: Api, search: Parameters, what = 'records'): Promise<void> {
  printNote(`No ${what} match.`);
  if (!search.q && !search.regex) return;
  // An older Lanner has no such route, and the search itself has succeeded.
  const answer = await api.get<CorrectionsResponse>('corrections', search).catch(() => undefined);
  const rows = (answer?.corrections ?? []).map(({ q, regex, reason, count }) => [
    `${reason}:`,
    [q && asArgument(q), regex && `--regex ${asArgument(regex)}`].filter(Boolean).join(' '),
    `(${formatCount(count, search.signal === 'traces' ? 'span' : 'record')})`,
  ]);
  for (const line of columns(rows)) printNote(`  ${line}`);
}
