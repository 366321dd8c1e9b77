import { defaultResource, resourceFromAttributes } from '@opentelemetry/resources';
import { LoggerProvider } from '@opentelemetry/sdk-logs';
import type { Entry } from '../../checkpoints/entry.ts';
import type { Screen } from '../../console/screen.ts';
import { ProviderSink } from '../../export/provider-sink.ts';
import type { RecordExport } from '../../export/record-export.ts';
import { queueFull, type Sink } from '../../export/sink.ts';
import type { Attributes, Emit } from '../../record/log-record.ts';
import type { Counts } from '../../record/stats.ts';
import type { Look } from '../../settings/look.ts';
import type { Settings } from '../../settings/settings.ts';
import { FetchExport } from './fetch-export.ts';
import { after } from './timers.ts';

/** Emits through a `LoggerProvider` of its own, whose one processor is `recordExport`. */
export class ExportSink implements Sink {
  readonly #settings: Settings;
  readonly #export: RecordExport;
  readonly #front: ProviderSink;
  #refused = 0;

  constructor(
    settings: Settings,
    resource: Record<string, string>,
    recordExport: RecordExport,
    screen: Screen,
  ) {
    const provider = new LoggerProvider({
      resource: defaultResource().merge(resourceFromAttributes(resource)),
      // A record has been fitted to the SDK's own limits by the time it gets here.
      logRecordLimits: { attributeCountLimit: Number.POSITIVE_INFINITY },
      processors: [
        {
          onEmit: (record) => recordExport.emit(record),
          forceFlush: async () => {},
          shutdown: async () => {},
        },
      ],
    });
    const { name: scope } = settings;
    const service = resource['service.name'];
    this.#settings = settings;
    this.#export = recordExport;
    this.#front = new ProviderSink({
      after,
      provider,
      scope,
      service,
      console: 'never',
      screen,
    });
  }

  bind(bindings: Attributes): Emit {
    const emit = this.#front.bind(bindings);
    const { overflow, name } = this.#settings;
    if (overflow !== 'raise') return emit;
    return (...call) => {
      if (this.#export instanceof FetchExport && this.#export.isFull) {
        this.#refused++;
        throw queueFull(name);
      }
      emit(...call);
    };
  }

  setLook(look: Look): void {
    this.#front.setLook(look);
  }

  sendCheckpoint(entry: Entry): void {
    this.#front.sendCheckpoint(entry);
  }

  flush(timeoutMs: number): Promise<boolean> {
    return this.#export.flush(timeoutMs);
  }

  shutdown(timeoutMs: number): Promise<boolean> {
    void this.#front.shutdown(timeoutMs);
    return this.#export.shutdown(timeoutMs);
  }

  counts(): Counts {
    const counts = this.#export.counts();
    const dropped = this.#refused + this.#front.counts().recordsDropped;
    counts.recordsLogged += dropped;
    counts.recordsDropped += dropped;
    return counts;
  }
}
