import { createInterface } from 'node:readline/promises';
import type { DeletionResponse } from '@lanner/protocol/api-types';
import { SIGNALS } from '@lanner/protocol/otlp';
import { fixedTime } from '@lanner/protocol/query';
import { Api, ClientError } from '../client/api.ts';
import { formatCount, formatUnreadable } from '../output/format.ts';
import { type SearchFlags, searchOf, signalOf } from '../output/search.ts';
import { print } from '../output/stdout.ts';
import { UsageError } from '../settings/usage-error.ts';

const STORED_MS = 5000;

/** Counts first, and then deletes exactly what it has counted. */
export async function deleteRecords(
  words: string[],
  flags: SearchFlags & { dryRun?: boolean; yes?: boolean },
): Promise<void> {
  if (words.join('').trim() === '') throw new UsageError("Give a query, or '*' to delete everything.");
  const search = { ...searchOf(words, flags), since: fixed(flags.since), until: fixed(flags.until) };
  const { unit } = SIGNALS[signalOf(flags)];
  const api = await Api.find(flags);
  const ask = (confirm?: string) =>
    api.get<DeletionResponse>('logs', { ...search, confirm }, { method: 'DELETE' });
  await api.waitUntilStored(STORED_MS);
  const { matched, confirm, unreadableBlocks } = await ask();
  await print([
    `${formatCount(matched, unit)} ${matched === 1 ? 'matches' : 'match'}.`,
    ...(unreadableBlocks ? [formatUnreadable(unreadableBlocks)] : []),
  ]);
  if (flags.dryRun || matched === 0 || !confirm) return;
  if (!flags.yes && !(await isConfirmed())) throw new ClientError('Nothing was deleted.');
  await print([`Deleted ${formatCount((await ask(confirm)).deleted, unit)}.`]);
}

/** "An hour ago" must not move on while a person reads the count. */
const fixed = (time: string | undefined): string | undefined => time && fixedTime(time, Date.now());

async function isConfirmed(): Promise<boolean> {
  if (!process.stdin.isTTY)
    throw new UsageError('Nothing was deleted. Add --yes to delete without being asked.');
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question('Delete them for good? [y/N] ').catch(() => '');
  terminal.close();
  return /^y(?:es)?$/i.test(answer.trim());
}
