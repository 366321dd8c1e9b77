import { setTimeout } from 'node:timers/promises';
import type { BridgeCommand, DeviceReport } from '@lanner/protocol/api-types';
import { Board } from '../board/board.ts';
import type { BoardInfo } from '../board/connect.ts';
import { BoardError, messageOf } from '../link/errors.ts';
import type { DeviceSettings } from './device-settings.ts';
import { followLines } from './follow-lines.ts';
import { Gauge } from './gauge.ts';
import type { Journal } from './journal.ts';
import { Sampler } from './sampler.ts';
import type { Session } from './session.ts';

const REOPEN_MS = 1000;

/** Opening a port resets the board, so one that is there and of no use is tried less often. */
const REOPEN_UNUSABLE_MS = 10_000;

/** A sketch may print new names without end. They are all in its records; only this many are on the Devices page. */
const MAX_GAUGES = 64;

/** One board, for as long as the bridge runs: it is opened, sampled, and opened again whenever it is lost. */
export class Device {
  readonly id: string;
  hasConnected = false;
  readonly #settings: DeviceSettings;
  readonly #journal: Journal;
  readonly #onChange: () => void;
  readonly #gauges = new Map<string, Gauge>();
  #info: BoardInfo | undefined;
  #sampler: Sampler | undefined;
  /** Why it is offline. */
  #problem: string | null = 'Connecting…';

  constructor(settings: DeviceSettings, journal: Journal, onChange: () => void) {
    this.id = settings.id;
    this.#settings = settings;
    this.#journal = journal;
    this.#onChange = onChange;
  }

  async run(stopping: AbortSignal): Promise<void> {
    while (!stopping.aborted) {
      const error = await this.#connect(stopping).catch((failure: unknown) => failure);
      if (stopping.aborted) break;
      const wasOnline = this.#problem === null;
      const problem = messageOf(error);
      if (wasOnline) this.#journal.event('lost', 'warn', `${problem} Lanner keeps trying.`);
      else if (problem !== this.#problem) this.#journal.event('unavailable', 'warn', problem);
      this.#setProblem(problem);
      const isUnusable = error instanceof BoardError && error.code === 'invalid';
      await setTimeout(isUnusable ? REOPEN_UNUSABLE_MS : REOPEN_MS, undefined, { signal: stopping }).catch(
        () => {},
      );
    }
    if (this.#problem === null) this.#journal.event('stopped', 'info', 'stopped');
    this.#setProblem('Its bridge has stopped.');
  }

  /** Gives null once the board has confirmed the command, and else why not. Either way it is logged. */
  async obey(command: BridgeCommand): Promise<string | null> {
    const { pin, value, id } = command;
    const error = this.#sampler
      ? await this.#sampler.obey(command)
      : 'The board is offline, or takes no commands.';
    const name = this.#gauges.get(pin)?.settings.name;
    const attributes = {
      pin,
      name,
      value,
      'command.id': id,
      'command.outcome': error ? 'failed' : 'confirmed',
    };
    const message = error
      ? `${name ?? pin} was not set to ${value}. ${error}`
      : `${name ?? pin} set to ${value}`;
    this.#journal.event('command', error ? 'warn' : 'info', message, attributes);
    return error;
  }

  report(): DeviceReport {
    return {
      id: this.id,
      model: this.#info?.model ?? null,
      firmware: this.#info?.firmware ?? null,
      protocol: this.#info?.protocol ?? null,
      port: this.#info?.port ?? this.#settings.path ?? null,
      problem: this.#problem,
      pins: [...this.#gauges.values()].map((gauge) => gauge.describe()),
    };
  }

  /** Gives why the connection has ended. */
  async #connect(stopping: AbortSignal): Promise<unknown> {
    const board = await Board.open({ ...this.#settings, signal: stopping });
    const ended = new AbortController();
    const end = (reason: unknown): void => ended.abort(reason);
    stopping.addEventListener('abort', end);
    if (stopping.aborted) end(undefined);
    board.on('lost', end).on('reset', () => this.#journal.event('reset', 'warn', 'the board has restarted'));
    try {
      const session = this.#sessionOf(board, ended.signal);
      this.#sampler = board.info.protocol === 'lines' ? undefined : new Sampler(session);
      const { model, firmware, protocol, port, baudRate } = board.info;
      const message = `connected to ${model} on ${port} (${protocol}, firmware ${firmware})`;
      this.#journal.event('connected', 'info', message, { port, baud: baudRate });
      this.hasConnected = true;
      this.#setProblem(null);
      await (this.#sampler?.run() ?? followLines(session));
      return ended.signal.reason;
    } finally {
      this.#sampler = undefined;
      stopping.removeEventListener('abort', end);
      for (const gauge of this.#gauges.values()) gauge.interrupt();
      await board.close();
    }
  }

  #sessionOf(board: Board, ended: AbortSignal): Session {
    const journal = this.#journal;
    if (board.info.protocol !== this.#info?.protocol) this.#gauges.clear();
    this.#info = board.info;
    journal.describe(board.info);
    const gaugeFor: Session['gaugeFor'] = (settings, mode) => {
      if (!this.#gauges.has(settings.pin) && this.#gauges.size < MAX_GAUGES)
        this.#gauges.set(settings.pin, new Gauge(settings, mode, journal));
      return this.#gauges.get(settings.pin);
    };
    return { board, settings: this.#settings, journal, gaugeFor, ended };
  }

  #setProblem(problem: string | null): void {
    this.#problem = problem;
    this.#onChange();
  }
}
