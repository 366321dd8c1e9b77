import { ProviderSink } from '../../export/provider-sink.ts';
import type { Sink } from '../../export/sink.ts';
import type { Provider } from '../../settings/provider.ts';
import type { Settings } from '../../settings/settings.ts';
import { unsentIn } from './checkpoint-files.ts';
import { checkpointFolder } from './checkpoint-places.ts';
import { nodeScreen } from './screen.ts';
import { after } from './timers.ts';

/** The sink of a logger with the option `provider`, on Node. It starts no thread. */
export function openProviderSink(provider: Provider, settings: Settings, service: string): Sink {
  const { name: scope, console } = settings;
  const sink = new ProviderSink({ after, provider, scope, service, console, screen: nodeScreen(settings) });
  try {
    // A provider never confirms delivery, so these stay unsent and each run offers them. A repeat changes nothing.
    for (const { entry } of unsentIn(checkpointFolder(settings, service))) sink.sendCheckpoint(entry);
  } catch {
    // A folder that cannot be read is for `save` and `load` to report.
  }
  return sink;
}
