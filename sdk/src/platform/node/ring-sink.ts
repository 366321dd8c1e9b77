import { threadId } from 'node:worker_threads';
import type { Entry } from '../../checkpoints/entry.ts';
import { encodeBindings, encodeRecord } from '../../export/encode-record.ts';
import { queueFull, type Sink } from '../../export/sink.ts';
import type { Attributes, Emit } from '../../record/log-record.ts';
import type { Counts } from '../../record/stats.ts';
import type { Look } from '../../settings/look.ts';
import { echo, echoStatus } from './echo.ts';
import type { Link } from './link.ts';
import type { Notice, QueueSettings } from './protocol.ts';
import { Tally } from './tally.ts';

/** Wider than any terminal. */
const MAX_STATUS_LENGTH = 2000;

/** Lets the worker forget a logger that the program has let go of without shutting it down. */
const abandoned = new FinalizationRegistry<{ link: Link; loggerId: number }>(({ link, loggerId }) =>
  link.post({ type: 'collected', loggerId }),
);

/** Hands encoded records to the worker. */
export class RingSink implements Sink {
  readonly writesFile = true;
  readonly #link: Link;
  readonly #settings: QueueSettings;
  readonly #standby: Sink;
  readonly #loggerId: number;
  readonly #tally = new Tally();
  readonly #echoes: boolean;
  #look: Look;
  #written = 0;
  #turnedAway = 0;
  #isOpen = true;

  /** `standby` takes the records if the worker ever dies. */
  constructor(link: Link, settings: QueueSettings, standby: Sink) {
    this.#link = link;
    this.#settings = settings;
    this.#standby = standby;
    this.#echoes = settings.console === 'always';
    this.#look = settings.look;
    this.#loggerId = link.nextId();
    link.post({ type: 'open', loggerId: this.#loggerId, threadId, settings, tally: this.#tally.buffer });
    abandoned.register(this, { link, loggerId: this.#loggerId });
  }

  bind(attributes: Attributes): Emit {
    const bindings = encodeBindings(attributes);
    const link = this.#link;
    const checksRoom = this.#settings.overflow !== 'drop';
    const echoes = this.#echoes;
    return (severity, body, own) => {
      if (!this.#isOpen) {
        this.#turnedAway++;
        return;
      }
      if (!link.hasWorker) {
        this.#standby.bind(attributes)(severity, body, own);
        return;
      }
      const record = encodeRecord(severity, body, own, bindings);
      if (checksRoom) this.#requireRoom();
      if (echoes && record !== undefined)
        this.#tally.noteEcho(echo(record, this.#look, this.#settings.service));
      // A getter may have shut the logger down meanwhile, and the worker would not know its id any more.
      if (record !== undefined && this.#isOpen && link.ring.write(this.#loggerId, record)) this.#written++;
      else this.#turnedAway++;
      if (link.isExiting) link.finish();
    };
  }

  setLook(look: Look): void {
    this.#look = look;
    this.#standby.setLook?.(look);
    this.#notify({ look });
  }

  showStatus(text: string): void {
    const status = text.slice(0, MAX_STATUS_LENGTH);
    if (!this.#echoes) this.#notify({ status });
    else if (this.#isOpen) echoStatus(status, this.#look);
  }

  clearFile(): boolean {
    this.#notify({ clearFile: true });
    if (this.#link.isExiting) this.#link.finish();
    return this.#isOpen && this.#link.hasWorker;
  }

  sendCheckpoint(entry: Entry, file: string | undefined): void {
    if (!this.#isOpen) return;
    this.#link.post({ type: 'checkpoint', loggerId: this.#loggerId, entry, file });
    if (this.#link.isExiting) this.#link.finish();
  }

  flush(timeoutMs: number): Promise<boolean> {
    return this.#link.ask('flush', this.#loggerId, timeoutMs, this.#echoes);
  }

  shutdown(timeoutMs: number): Promise<boolean> {
    this.#isOpen = false;
    return this.#link.ask('shutdown', this.#loggerId, timeoutMs, this.#echoes);
  }

  counts(): Counts {
    const counts = this.#standby.counts();
    counts.recordsLogged += this.#written + this.#turnedAway;
    counts.recordsDropped += this.#turnedAway;
    this.#tally.addTo(counts);
    return counts;
  }

  #notify(notice: Notice): void {
    if (!this.#isOpen || !this.#link.hasWorker) return;
    const bytes = Buffer.from(JSON.stringify(notice));
    const words = new Int32Array((bytes.length + 3) >> 2);
    bytes.copy(new Uint8Array(words.buffer));
    this.#link.ring.write(-this.#loggerId, { words, position: bytes.length });
  }

  #requireRoom(): void {
    const { capacity, overflow, service } = this.#settings;
    const link = this.#link;
    while (this.#tally.isFull(this.#written, capacity) && link.hasWorker && !link.isExiting) {
      link.ring.wake();
      if (overflow === 'raise') {
        this.#turnedAway++;
        throw queueFull(service);
      }
      this.#tally.waitForRoom(this.#written, capacity);
    }
  }
}
