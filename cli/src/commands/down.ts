import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { type Log, SetupError } from '@lanner/collector';
import { stopLeftOver } from '../embedded/server-record.ts';
import { announcementIn } from '../instance/announcement.ts';
import { lockDataFolder, ownerOfDataFolder } from '../instance/lock.ts';
import { isRunning } from '../instance/process-identity.ts';
import { system } from '../system/current.ts';

/** Longer than an instance takes to drain and to stop both servers, even when each of those runs out of time. */
const PATIENCE_MS = 60_000;

/** Stops the instance that uses this data folder, and any embedded server that a killed one left running. */
export async function down(dataFolder: string, log: Log): Promise<void> {
  const instance = ownerOfDataFolder(dataFolder) ?? announcementIn(dataFolder);
  if (instance) {
    system.askToStop(instance.pid, dataFolder);
    for (const deadline = performance.now() + PATIENCE_MS; isRunning(instance); await setTimeout(25)) {
      if (performance.now() > deadline)
        throw new SetupError(
          `Lanner (process ${instance.pid}) has not stopped after a minute. Run "lanner down" again to end it at once.`,
        );
    }
    log.info('Lanner has stopped.');
    return;
  }
  // The lock keeps this from stopping the servers of an instance that starts right now.
  const isUnused = existsSync(join(dataFolder, 'lock')) && lockDataFolder(dataFolder) === undefined;
  if (isUnused) {
    await stopLeftOver('Postgres', join(dataFolder, 'postgres'), log);
    await stopLeftOver('NATS', join(dataFolder, 'nats'), log);
  }
  log.info(`No Lanner is running on the data in ${dataFolder}.`);
}
