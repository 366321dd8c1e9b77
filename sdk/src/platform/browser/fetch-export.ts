import type { Entry } from '../../checkpoints/entry.ts';
import type { Screen, Showing } from '../../console/screen.ts';
import { portable, portableAttributes } from '../../export/api-record.ts';
import type { ReadableRecord } from '../../export/readable-record.ts';
import {
  checkpointOf,
  noCounts,
  printableOf,
  type RecordExport,
  serviceOf,
} from '../../export/record-export.ts';
import { takeContent, weigh } from '../../export/take-record.ts';
import { MAX_QUEUE_BYTES, WARNING_INTERVAL_MS } from '../../limits.ts';
import type { Counts } from '../../record/stats.ts';
import type { Look } from '../../settings/look.ts';
import type { Settings } from '../../settings/settings.ts';
import { RECORD_OVERHEAD_BYTES } from './limits.ts';
import { Outbox, type PendingWrite } from './outbox.ts';
import { PageWatch } from './page-watch.ts';
import type { Address } from './post.ts';

type Line = PendingWrite & { look: Look; showing?: Showing };
type Write = PendingWrite & { entry: Entry };

/** Requests at once from a page that may be closing. A browser would only queue more. */
const MAX_LAST_REQUESTS = 16;

/** Exports from the app's own thread, and prints what no collector takes. */
export class FetchExport implements RecordExport {
  readonly #settings: Settings;
  readonly #screen: Screen;
  readonly #label: string;
  readonly #lines: Outbox<Line>;
  /** Checkpoints are never dropped to make room, and only the newest of each name is worth sending. */
  readonly #writes: Outbox<Write>;
  readonly #newestWrites = new Map<string, Write>();
  readonly #page = new PageWatch(() => this.#sendAll(true));
  readonly #counts = noCounts();
  #announced: string | undefined;
  #warnedAtMs = Number.NEGATIVE_INFINITY;
  #hasLost = false;

  /** `onStored` hears of each checkpoint that the collector has taken. */
  constructor(settings: Settings, address: Address, screen: Screen, onStored?: (entry: Entry) => void) {
    const url = new URL(address.url);
    this.#settings = settings;
    this.#screen = screen;
    this.#label = url.origin + url.pathname;
    this.#lines = new Outbox(address, {
      onOutage: (reason) => this.#fallBack(this.#lines.pendings, reason),
      onSettled: (lines, refusal) => this.#settle(lines, refusal),
    });
    this.#writes = new Outbox(address, {
      onOutage: () => {},
      onSettled: (writes, refusal) => {
        if (refusal) this.#warn(`${this.#label} ${refusal}; those checkpoints stay local`);
        for (const write of writes) {
          if (this.#newestWrites.get(write.entry.name) === write) this.#newestWrites.delete(write.entry.name);
          if (!refusal) onStored?.(write.entry);
        }
      },
    });
  }

  get isFull(): boolean {
    return this.#lines.count >= this.#settings.queueSize || this.#lines.bytes >= MAX_QUEUE_BYTES;
  }

  emit(record: ReadableRecord): void {
    const entry = checkpointOf(record);
    if (entry) this.#addWrite({ ...pendingOf(record), entry });
    else this.#addLine({ ...pendingOf(record), look: this.#screen.look });
    // A hidden page may get no timer again. This also catches what the app logs in its own pagehide handler.
    if (this.#page.isHidden) queueMicrotask(() => this.#sendAll(false));
  }

  async flush(timeoutMs: number): Promise<boolean> {
    const results = await Promise.all([
      this.#lines.drain(timeoutMs, this.#settings.console !== 'never'),
      this.#writes.drain(timeoutMs, true),
    ]);
    const hadLost = this.#hasLost;
    this.#hasLost = false;
    return results.every(Boolean) && !hadLost;
  }

  async shutdown(timeoutMs: number): Promise<boolean> {
    const isFlushed = await this.flush(timeoutMs);
    const left = this.#lines.clear();
    this.#fallBack(left, this.#lines.outage ?? 'did not take everything in time');
    this.#counts.recordsUnsent += left.length;
    this.#writes.clear();
    this.#page.stop();
    return isFlushed;
  }

  counts(): Counts {
    return { ...this.#counts };
  }

  #addWrite(write: Write): void {
    const earlier = this.#newestWrites.get(write.entry.name);
    if (earlier && BigInt(earlier.entry.version) > BigInt(write.entry.version)) return;
    if (earlier) this.#writes.withdraw(earlier);
    this.#newestWrites.set(write.entry.name, write);
    this.#writes.add(write);
  }

  #addLine(line: Line): void {
    const lines = this.#lines;
    this.#counts.recordsLogged++;
    if (lines.outage) this.#fallBack([line], lines.outage);
    if (this.#settings.console === 'always') this.#print(line);
    while (this.isFull) {
      const oldest = lines.oldestWaiting;
      this.#drop(oldest ?? line);
      if (!oldest) return;
      lines.withdraw(oldest);
    }
    lines.add(line);
  }

  #drop({ showing }: Line): void {
    this.#hasLost ||= showing === undefined;
    this.#warn(`the queue is full, ${++this.#counts.recordsDropped} dropped so far; raise queueSize`);
  }

  #sendAll(evenInOutage: boolean): void {
    for (const outbox of [this.#writes, this.#lines]) {
      // In an outage, each record of a hidden tab would otherwise start a request of its own.
      if (evenInOutage || !outbox.outage) outbox.send(MAX_LAST_REQUESTS);
    }
  }

  #settle(lines: Line[], refusal: string | undefined): void {
    if (refusal === undefined) {
      this.#counts.recordsDelivered += lines.length;
      if (this.#announced !== undefined) this.#screen.say(`${this.#label} is taking records again`);
      this.#announced = undefined;
      return;
    }
    this.#counts.recordsRejected += lines.length;
    this.#fallBack(lines, refusal);
    if (this.#settings.console !== 'never') return;
    this.#hasLost = true;
    this.#warn(`${this.#label} ${refusal}; those records are lost`);
  }

  #fallBack(lines: Line[], reason: string): void {
    if (this.#settings.console === 'never' || lines.length === 0) return;
    if (this.#announced !== reason)
      this.#screen.say(`${this.#label} ${reason}; printing records here instead`);
    this.#announced = reason;
    for (const line of lines) this.#print(line);
  }

  #print(line: Line): void {
    if (line.showing) return;
    line.showing = this.#screen.print(printableOf(line.record), serviceOf(line.record.resource), line.look);
    if (line.showing === 'printed') this.#counts.recordsPrinted++;
  }

  #warn(message: string): void {
    if (performance.now() - this.#warnedAtMs < WARNING_INTERVAL_MS) return;
    this.#warnedAtMs = performance.now();
    this.#screen.say(message);
  }
}

/** A provider's record shares its body with the app, and its fields are getters, so each is copied by name. */
function pendingOf(given: ReadableRecord): PendingWrite {
  const { hrTime, hrTimeObserved, spanContext, severityNumber, severityText, eventName } = given;
  const { resource, instrumentationScope, droppedAttributesCount } = given;
  const content = takeContent(given.body, given.attributes);
  const record = {
    ...{ hrTime, hrTimeObserved, spanContext, severityNumber, severityText, eventName },
    ...{ resource, instrumentationScope, droppedAttributesCount },
    body: portable(content.body),
    attributes: portableAttributes(content.attributes),
  };
  return { record, bytes: RECORD_OVERHEAD_BYTES + weigh(content) };
}
