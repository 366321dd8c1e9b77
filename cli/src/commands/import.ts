import { setMaxListeners } from 'node:events';
import { Api } from '../client/api.ts';
import { Sender } from '../client/sender.ts';
import { Batcher } from '../import/batcher.ts';
import { followAll } from '../import/follow-all.ts';
import { Job } from '../import/job.ts';
import { type ReadingFlags, readingSettings } from '../import/settings.ts';
import { findSources, openSource, STANDARD_INPUT } from '../import/sources.ts';
import { summaryLines } from '../import/summary.ts';
import { formatCount } from '../output/format.ts';
import { Progress } from '../output/progress.ts';
import { print } from '../output/stdout.ts';
import { stopSignal } from '../system/stop-signal.ts';
import { printError, terminalLog } from '../system/terminal.ts';

const WAITING_BYTES = 3_000_000;

/** Long enough for a restart of Lanner. */
const PATIENCE_MS = 120_000;

/** After Ctrl-C, and for the last records to become searchable. */
const LAST_MS = 5000;

export async function importFiles(
  paths: string[],
  flags: ReadingFlags & { follow?: boolean },
): Promise<void> {
  const settings = readingSettings(flags);
  const sources = await findSources(paths);
  const api = await Api.find(flags);
  await api.check();
  const stopping = stopSignal();
  setMaxListeners(0, stopping);
  const started = performance.now();
  const total =
    flags.follow || sources.some(({ file }) => !file)
      ? undefined
      : sources.reduce((sum, { file }) => sum + (file?.bytes ?? 0), 0);
  const progress: Progress = new Progress(() => ({
    share: total ? job.bytesRead / total : undefined,
    count: sender.sent,
  }));
  const say = (message: string): void => progress.above(() => terminalLog.warn(message));
  const sender = new Sender(api, {
    maxBytes: WAITING_BYTES,
    whenFull: 'wait',
    patienceMs: flags.follow ? Infinity : PATIENCE_MS,
    say,
  });
  const job = new Job(
    { ...settings, stopping, openSink: (origin, tally) => new Batcher(sender, tally, origin) },
    progress,
  );
  stopping.addEventListener('abort', () => sender.giveUpIn(LAST_MS));
  try {
    if (flags.follow) await followAll(job, paths, sources, stopping);
    else for (const source of sources) if (!stopping.aborted) await job.take(source, [openSource(source)]);
    await sender.finish();
    await api.waitUntilStored(LAST_MS);
  } finally {
    progress.end();
    if (sources.some(({ path }) => path === STANDARD_INPUT)) process.stdin.destroy();
    const from =
      sources.length === 1 && job.files <= 1
        ? sources[0].path.replace(/^-$/, 'the input')
        : formatCount(job.files, 'file');
    const summary = {
      tally: job.tally,
      sent: sender.sent,
      from,
      seconds: (performance.now() - started) / 1000,
      notes: job.notesFor(flags),
      url: api.url,
      id: job.id,
    };
    if (sender.sent > 0 || !job.hasFailed) await print(summaryLines(summary));
    for (const [reason, records] of sender.refused)
      printError(`${formatCount(records, 'record')} not imported: Lanner ${reason}.`);
  }
  if (job.hasFailed || sender.refused.size > 0 || (stopping.aborted && !flags.follow)) process.exitCode = 1;
}
