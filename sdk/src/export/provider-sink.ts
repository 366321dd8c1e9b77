import type { Entry } from '../checkpoints/entry.ts';
import type { Screen } from '../console/screen.ts';
import type { Attributes, Emit, LogRecord } from '../record/log-record.ts';
import type { Counts } from '../record/stats.ts';
import type { Look } from '../settings/look.ts';
import type { ConsoleMode } from '../settings/options.ts';
import type { Provider } from '../settings/provider.ts';
import { type ApiRecord, apiEventOf, apiRecordOf } from './api-record.ts';
import { type After, within } from './deadline.ts';
import { noCounts } from './record-export.ts';
import type { Sink } from './sink.ts';
import { takeRecord } from './take-record.ts';

interface ApiLogger {
  emit(record: ApiRecord): void;
  enabled?(options: { severityNumber: number }): boolean;
}

export interface ProviderTarget {
  readonly provider: Provider;
  readonly scope: string;
  readonly service: string;
  readonly console: ConsoleMode;
  readonly screen: Screen;
  readonly after: After;
}

/**
 * Emits through a `LoggerProvider`. A provider never says what became of a record, so one that it took counts as
 * delivered, one that it has no use for as unsent, and one on which it threw as rejected.
 */
export class ProviderSink implements Sink {
  readonly #target: ProviderTarget;
  readonly #logger: ApiLogger;
  readonly #counts = noCounts();
  #isOpen = true;
  #isEmitting = false;
  #hasLost = false;
  #hasComplained = false;

  constructor(target: ProviderTarget) {
    this.#target = target;
    this.#logger = target.provider.getLogger(target.scope) as ApiLogger;
  }

  bind(bindings: Attributes): Emit {
    return (severity, body, own) => {
      this.#counts.recordsLogged++;
      // An exporter that writes to a captured console comes back here, and would go round for ever.
      const record = this.#isOpen && !this.#isEmitting ? take(severity, body, own, bindings) : undefined;
      if (record === undefined) this.#counts.recordsDropped++;
      else this.#handOver(record);
    };
  }

  setLook(look: Look): void {
    this.#target.screen.look = look;
  }

  showStatus(text: string): void {
    const { console, screen } = this.#target;
    if (this.#isOpen && console === 'always') screen.showStatus?.(text, screen.look);
  }

  sendCheckpoint(entry: Entry): void {
    try {
      if (this.#isOpen) this.#logger.emit(apiEventOf(entry));
    } catch (error) {
      this.#complain(error);
    }
  }

  async flush(timeoutMs: number): Promise<boolean> {
    const hadLost = this.#hasLost;
    this.#hasLost = false;
    return (await within(this.#target.after, timeoutMs, this.#forceFlush())) && !hadLost;
  }

  /** The provider is the app's, and others may be using it, so it is flushed but left running. */
  shutdown(timeoutMs: number): Promise<boolean> {
    this.#isOpen = false;
    return this.flush(timeoutMs);
  }

  counts(): Counts {
    return { ...this.#counts };
  }

  #handOver(record: LogRecord): void {
    const { console, screen, service } = this.#target;
    const fate = this.#emit(record);
    this.#counts[fate]++;
    const isDue = console === 'always' || (console === 'fallback' && fate === 'recordsRejected');
    const showing = isDue ? screen.print(record, service, screen.look) : 'lost';
    if (showing === 'printed') this.#counts.recordsPrinted++;
    this.#hasLost ||= showing === 'lost' && fate !== 'recordsDelivered';
  }

  #emit(record: LogRecord): 'recordsDelivered' | 'recordsUnsent' | 'recordsRejected' {
    this.#isEmitting = true;
    try {
      if (this.#logger.enabled?.({ severityNumber: record.severity }) === false) return 'recordsUnsent';
      this.#logger.emit(apiRecordOf(record));
      return 'recordsDelivered';
    } catch (error) {
      this.#complain(error);
      return 'recordsRejected';
    } finally {
      this.#isEmitting = false;
    }
  }

  async #forceFlush(): Promise<boolean> {
    try {
      await this.#target.provider.forceFlush?.();
      return true;
    } catch {
      return false;
    }
  }

  #complain(error: unknown): void {
    if (this.#hasComplained) return;
    this.#hasComplained = true;
    const reason = error instanceof Error ? ` (${error.message})` : '';
    this.#target.screen.say(`the provider of ${this.#target.scope} threw on a record${reason}`);
  }
}

/** Gives undefined only if the engine itself gave up, as it does at the very end of the stack. */
function take(...call: Parameters<typeof takeRecord>): LogRecord | undefined {
  try {
    return takeRecord(...call);
  } catch {
    return undefined;
  }
}
