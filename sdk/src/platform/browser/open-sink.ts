import { KeptLines } from '../../console/kept-lines.ts';
import { ProviderSink } from '../../export/provider-sink.ts';
import type { Sink } from '../../export/sink.ts';
import { givenResource } from '../../settings/otel-variables.ts';
import type { Provider } from '../../settings/provider.ts';
import { failure } from '../../settings/setting-checks.ts';
import type { Settings } from '../../settings/settings.ts';
import { CheckpointStorage } from './checkpoint-storage.ts';
import { ExportSink } from './export-sink.ts';
import { environment } from './host.ts';
import { openExport } from './open-export.ts';
import { browserScreen } from './screen.ts';
import { after } from './timers.ts';

/** Takes no record, so that in the test modes each counts as unsent, as it does on Node. */
const NOWHERE: Provider = { getLogger: () => ({ enabled: () => false, emit: () => {} }) };

/** Chooses where a new logger's records go where there is no worker thread. The test modes append to `lines`. */
export function openSink(settings: Settings, lines: string[]): Sink {
  const { name: scope, console, provider } = settings;
  const resource = { ...givenResource(scope, environment()), ...settings.resource };
  const service = resource['service.name'];
  const screen = browserScreen(settings);

  if (settings.mode !== 'normal') {
    const kept = new KeptLines(lines, service);
    screen.print = (record, _, look) => kept.print(record, look);
    screen.showStatus = (text, look) => kept.showStatus(text, look);
    return new ProviderSink({ after, provider: NOWHERE, scope, service, console: 'always', screen });
  }

  if (settings.overflow === 'block' && !provider) {
    throw failure(`option "overflow" cannot be 'block' without a worker thread; use 'drop' or 'raise'`);
  }
  const storage = CheckpointStorage.open(settings.checkpointPath, service);
  const openOwn = () => openExport(settings, screen, (entry) => storage?.markSent(entry));
  const sink = provider
    ? new ProviderSink({ after, provider, scope, service, console, screen })
    : new ExportSink(settings, resource, openOwn(), screen);
  for (const entry of storage?.unsent() ?? []) sink.sendCheckpoint(entry);
  return sink;
}
