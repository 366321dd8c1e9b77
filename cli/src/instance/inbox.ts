/** A program that starts Lanner may end before it is ready. The SDK then leaves its requests in a folder. */

import { readdir, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { type Collector, type Log, messageOf, Refusal } from '@lanner/collector';

const SUFFIX = '.otlp';
const CHECK_MS = 1000;

/** Takes in the requests that are in the folders now. A file's name is its idempotency key. */
export async function emptyInboxes(folders: string[], collector: Collector, log: Log): Promise<void> {
  for (const folder of folders) {
    for (const name of await readdir(folder).catch(() => [])) {
      const file = join(folder, name);
      try {
        if (!name.endsWith(SUFFIX)) continue;
        const outcome = await collector.receive(await readFile(file), name.slice(0, -SUFFIX.length));
        if (!(outcome instanceof Refusal)) await rm(file, { force: true });
        else if (!outcome.retryable) throw outcome;
      } catch (error) {
        log.warn(`Cannot take in ${file}: ${messageOf(error)}`);
        await rename(file, `${file}.refused`).catch(() => {});
      }
    }
  }
}

/** A program may leave its requests in the very moment that Lanner becomes ready, so the folders are watched. */
export async function watchInboxes(
  folders: string[],
  collector: Collector,
  log: Log,
  signal: AbortSignal,
): Promise<void> {
  while (await setTimeout(CHECK_MS, true, { signal }).catch(() => false))
    await emptyInboxes(folders, collector, log);
}
