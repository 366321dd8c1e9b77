import { once } from 'node:events';
import { join } from 'node:path';
import { type Log, messageOf } from '@lanner/collector';
import { Collector } from '@lanner/collector/server';
import { Servers } from '../embedded/servers.ts';
import { announce, announcedUrl } from '../instance/announcement.ts';
import { claimDataFolder } from '../instance/data-folder.ts';
import { emptyInboxes, watchInboxes } from '../instance/inbox.ts';
import { welcome } from '../output/welcome.ts';
import { exposureOf } from '../settings/exposure.ts';
import type { ResolvedSettings } from '../settings/resolve.ts';
import { UsageError } from '../settings/usage-error.ts';
import { DASHBOARD_FOLDER, MIGRATIONS_FOLDER, VERSION, WORKER_FILE } from '../system/package-files.ts';
import { stopSignal } from '../system/stop-signal.ts';

/** What has been started, as the steps that undo it. They run last first. */
type Undo = (() => unknown)[];

/** Runs Lanner until it is asked to stop. However that comes about, all that it started is stopped. */
export async function up(settings: ResolvedSettings, log: Log): Promise<void> {
  const stopping = stopSignal(settings.data);
  const undo: Undo = [];
  try {
    await start(settings, log, stopping, undo);
    if (!stopping.aborted) await once(stopping, 'abort');
    log.info('Stopping…');
  } catch (error) {
    if (!stopping.aborted) throw error;
  } finally {
    for (const step of undo.reverse()) {
      await (async () => step())().catch((error) => log.warn(`While stopping: ${messageOf(error)}`));
    }
  }
}

async function start(settings: ResolvedSettings, log: Log, stopping: AbortSignal, undo: Undo): Promise<void> {
  const { data, natsStream: name, streamSize: maxBytes } = settings;
  const exposure = exposureOf(settings);
  if (settings.demo && exposure.tls)
    throw new UsageError('--demo cannot be used with --tls-cert. Run "lanner demo" beside it.');
  const natsOptions = natsOptionsOf(settings, log);
  const ownsData = !settings.databaseUrl || !settings.natsUrl;
  if (ownsData) await claimDataFolder(data, stopping);
  const servers = new Servers();
  undo.push(() => servers.stop());
  const { databaseUrl, natsUrl: url } = await servers.start(settings, log, stopping);
  stopping.throwIfAborted();

  const collector = await servers.despiteDeaths(stopping, () =>
    Collector.start(
      {
        ...settings,
        ...exposure,
        databaseUrl,
        isDatabaseEmbedded: !settings.databaseUrl,
        limits: {
          logs: { maxAgeMs: settings.retention, maxBytes: settings.maxSize },
          traces: {
            maxAgeMs: settings.tracesRetention ?? settings.retention,
            maxBytes: settings.tracesMaxSize,
          },
        },
        queryTimeoutMs: settings.queryTimeout,
        stream: {
          url,
          ...natsOptions,
          name,
          maxBytes,
          whyAway: () => servers.natsObstacle,
        },
        version: VERSION,
        migrationsFolder: MIGRATIONS_FOLDER,
        dashboardFolder: DASHBOARD_FOLDER,
        workerFile: WORKER_FILE,
      },
      log,
      stopping,
    ),
  );
  undo.push(() => collector.stop());

  const { dashboard, otlpHttp, otlpGrpc } = collector.endpoints;
  const { madeTokens: tokens } = collector;
  try {
    if (ownsData || !announcedUrl(data))
      undo.push(announce(data, { url: dashboard, otlpHttp, otlpGrpc, tokens }));
  } catch (error) {
    // With both servers external, as in a container, the data folder need not be writable.
    if (ownsData) throw error;
  }
  // The SDK names its own inbox, in case a settings file has moved the data elsewhere.
  const inboxes = [...new Set([join(data, 'inbox'), process.env.LANNER_INBOX || []].flat())];
  if (settings.roles.includes('receive')) {
    await emptyInboxes(inboxes, collector, log);
    const watching = new AbortController();
    const watched = watchInboxes(inboxes, collector, log, watching.signal);
    undo.push(
      () => watched,
      () => watching.abort(),
    );
  }
  if (settings.demo) {
    const { startShop } = await import('../demo/shop.ts');
    const { startBoard } = await import('../demo/board.ts');
    const token = settings.ingestToken ?? tokens.ingest ?? settings.adminToken;
    undo.push(startShop(dashboard, token), startBoard(dashboard, token, log));
  }
  await welcome(collector, settings, log);
}

/** These describe a NATS of the user's own, and would only keep Lanner from reaching the embedded one. */
function natsOptionsOf(settings: ResolvedSettings, log: Log) {
  const { natsCa: ca, natsCert: cert, natsKey: key, natsCreds: creds, natsReplicas: replicas } = settings;
  if (settings.natsUrl) return { files: { ca, cert, key, creds }, replicas };
  const given = Object.entries({ ca, cert, key, creds, replicas: replicas !== 1 && replicas });
  for (const [name] of given.filter(([, value]) => value))
    log.warn(`--nats-${name} is ignored, because without --nats-url the embedded NATS is used.`);
  return {};
}
