import type { Provider } from '../otel/provider.ts';
import { ProviderSink } from '../otel/provider-sink.ts';
import type { Settings } from '../settings.ts';
import type { Sink } from '../sink.ts';
import { unsentIn } from './checkpoint-files.ts';
import { checkpointFolder } from './checkpoint-places.ts';
import { nodeScreen } from './screen.ts';

/** The sink of a logger with the option `provider`, on Node. It starts no thread. */
export function openProviderSink(provider: Provider, settings: Settings, service: string): Sink {
  const { name: scope, console } = settings;
  const sink = new ProviderSink({ provider, scope, service, console, screen: nodeScreen(settings) });
  try {
    // A provider never confirms delivery, so these stay unsent and each run offers them. A repeat changes nothing.
    for (const { entry } of unsentIn(checkpointFolder(settings, service))) sink.sendCheckpoint(entry);
  } catch {
    // A folder that cannot be read is for `save` and `load` to report.
  }
  return sink;
}
