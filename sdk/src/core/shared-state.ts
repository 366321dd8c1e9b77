import { Checkpoints } from '../checkpoints/checkpoints.ts';
import { type Output, writerOutput } from '../console/output.ts';
import { within } from '../export/deadline.ts';
import type { Sink } from '../export/sink.ts';
import { MAX_TIMER_MS, STATUS_INTERVAL_MS, UPDATE_INTERVAL_MS } from '../limits.ts';
import { openCheckpointPlaces } from '../platform/node/checkpoint-places.ts';
import { countDashboardClients } from '../platform/node/dashboard-clients.ts';
import { clearFileOutput, logFilePath, openFileOutput } from '../platform/node/file-output.ts';
import { openSink } from '../platform/node/open-sink.ts';
import { readOutsideSettings } from '../platform/node/outside-settings.ts';
import { say } from '../platform/node/platform.ts';
import { after } from '../platform/node/timers.ts';
import { type Stats, summarise } from '../record/stats.ts';
import { type Look, lookOf } from '../settings/look.ts';
import { parseOptions, type Settings } from '../settings/settings.ts';
import { Flow } from './flow.ts';
import { Throttle } from './throttle.ts';

/** What a logger shares with its children. */
export class SharedState {
  readonly settings: Settings;
  readonly sink: Sink;
  readonly checkpoints: Checkpoints;
  readonly outputs: Output[];
  readonly lines: string[] = [];
  /** True while records can go to the sink as they are, which is the fast way. */
  isPlain: boolean;
  look: Look;
  readonly #flow = new Flow();
  readonly #heldBack = new Set<Throttle>();
  readonly #createdAtMs = performance.now();
  #dashboardClients = 0;
  #askedAtMs = Number.NEGATIVE_INFINITY;
  #shutdown: Promise<boolean> | undefined;

  constructor(name: unknown, options: unknown) {
    const given = parseOptions(name, options, readOutsideSettings());
    const settings = { ...given, path: logFilePath(given) };
    this.settings = settings;
    this.look = lookOf(settings);
    const places = openCheckpointPlaces(settings);
    const sink = openSink(settings, this.lines);
    this.sink = sink;
    this.checkpoints = new Checkpoints(places, (entry, file) => sink.sendCheckpoint(entry, file));
    this.outputs = settings.writers.map((writer) => writerOutput(writer, say));
    if (settings.path !== undefined && !sink.writesFile) {
      const isPrinted =
        settings.console === 'always' || (settings.console === 'fallback' && !settings.provider);
      this.outputs.push(openFileOutput(settings.path, settings, isPrinted));
    }
    this.isPlain = this.outputs.length === 0 && !settings.caller;
  }

  get flow(): Flow {
    this.isPlain = false;
    return this.#flow;
  }

  /** Takes a change that may be invalid, which it reports as the constructor would. */
  changeLook(key: 'format' | 'verbose' | 'maxDots', value: unknown): void {
    this.look = { ...this.look, [key]: parseOptions(this.settings.name, { [key]: value })[key] };
    this.sink.setLook?.(this.look);
  }

  clear(): void {
    const { path } = this.settings;
    this.lines.length = 0;
    if (path !== undefined && !this.sink.clearFile?.()) clearFileOutput(path, this.settings);
  }

  /** The test modes hold nothing back, so that their lines do not depend on time. */
  throttle(send: () => void): Throttle {
    return new Throttle(send, this.settings.mode === 'normal' ? UPDATE_INTERVAL_MS : 0, this.#heldBack);
  }

  flush(timeoutMs: number): Promise<boolean> {
    return this.#shutdown ?? this.#drain('flush', timeoutMs, (output) => output.flush());
  }

  shutdown(timeoutMs: number): Promise<boolean> {
    this.#shutdown ??= this.#drain('shutdown', timeoutMs, async (output) => {
      const isFlushed = await output.flush();
      return (await output.close()) !== false && isFlushed;
    });
    return this.#shutdown;
  }

  stats(): Stats {
    if (performance.now() - this.#askedAtMs >= STATUS_INTERVAL_MS) void this.#countClients(false);
    return summarise(this.sink.counts(), this.settings.queueSize, performance.now() - this.#createdAtMs, {
      checkpointsSaved: this.checkpoints.saved,
      dashboardClients: this.#dashboardClients,
    });
  }

  async freshStats(): Promise<Stats> {
    await this.#countClients(true);
    return this.stats();
  }

  async #countClients(isAwaited: boolean): Promise<void> {
    const askedAtMs = performance.now();
    this.#askedAtMs = askedAtMs;
    const count = await countDashboardClients(this.settings, isAwaited);
    if (isAwaited || this.#askedAtMs === askedAtMs) this.#dashboardClients = count;
  }

  async #drain(
    how: 'flush' | 'shutdown',
    givenMs: number,
    drainOutput: (output: Output) => boolean | Promise<boolean>,
  ): Promise<boolean> {
    const timeoutMs = givenMs > 0 ? Math.min(givenMs, MAX_TIMER_MS) : 0;
    for (const throttle of [...this.#heldBack]) throttle.sendNow();
    const sent = this.sink[how](timeoutMs);
    const outputs = how === 'shutdown' ? this.outputs.splice(0) : this.outputs;
    if (outputs.length === 0) return sent;
    const drained = Promise.all(outputs.map(drainOutput)).then((results) => results.every(Boolean));
    const written = await within(after, timeoutMs, drained);
    return (await sent) && written;
  }
}
