import { Formatter } from '../console/format.ts';
import { failure, type Settings } from '../options.ts';
import type { Provider } from '../otel/provider.ts';
import { ProviderSink } from '../otel/provider-sink.ts';
import type { Screen } from '../otel/screen.ts';
import { givenResource } from '../otel/variables.ts';
import type { Sink } from '../sink.ts';
import { CheckpointStorage } from './checkpoint-storage.ts';
import { ExportSink } from './export-sink.ts';
import { environment } from './host.ts';
import { openExport } from './open-export.ts';
import { browserScreen } from './screen.ts';

/** Takes no record, so that in the test modes each counts as unsent, as it does on Node. */
const NOWHERE: Provider = { getLogger: () => ({ enabled: () => false, emit: () => {} }) };

/** Chooses where a new logger's records go where there is no worker thread. The test modes append to `lines`. */
export function openSink(settings: Settings, lines: string[]): Sink {
  const { name: scope, console, format, provider } = settings;
  const resource = givenResource(scope, environment());
  const service = resource['service.name'];
  const screen = browserScreen(format);

  if (settings.mode !== 'normal') {
    const formatter = new Formatter();
    const print: Screen['print'] = (record) => {
      for (const line of formatter.lines(record, format, service)) lines.push(line);
      return true;
    };
    return new ProviderSink({
      provider: NOWHERE,
      scope,
      service,
      console: 'always',
      screen: { ...screen, print },
    });
  }

  if (settings.overflow === 'block' && !provider) {
    throw failure(`option "overflow" cannot be 'block' without a worker thread; use 'drop' or 'raise'`);
  }
  const storage = CheckpointStorage.open(settings.checkpointPath, service);
  const openOwn = () => openExport(settings, (entry) => storage?.markSent(entry));
  const sink = provider
    ? new ProviderSink({ provider, scope, service, console, screen })
    : new ExportSink(settings, resource, openOwn());
  for (const entry of storage?.unsent() ?? []) sink.sendCheckpoint(entry, undefined);
  return sink;
}
