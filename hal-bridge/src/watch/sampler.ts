import type { BridgeCommand } from '@lanner/protocol/api-types';
import { BoardError, messageOf } from '../link/errors.ts';
import { type PinName, pinNamed } from '../pins/pins.ts';
import { checkLevel } from '../pins/values.ts';
import { checkPins } from './check-pins.ts';
import { isOutput, modeOf, type PinSettings } from './device-settings.ts';
import { type Gauge, rounded } from './gauge.ts';
import type { Session } from './session.ts';

interface Channel {
  pin: PinName;
  gauge: Gauge;
  intervalMs: number;
  dueAt: number;
}

interface Waiting {
  command: BridgeCommand;
  /** With why it failed, if it did. */
  finish(error: string | null): void;
}

/** A board that has had no request for this long is pinged, or an unplugged one might go unnoticed. */
const HEARTBEAT_MS = 1000;

/** A board that is silent for this long is lost. One that has only been reset is back before that. */
const SILENCE_MS = 3000;

/** Readings that are late by less than this are made up for, which keeps a fast rate exact on coarse timers. */
const CATCH_UP_MS = 100;

/** Reads a board's inputs when they are due, and between two readings carries out commands. */
export class Sampler {
  readonly #session: Session;
  readonly #inputs: Channel[] = [];
  readonly #outputs: Channel[] = [];
  readonly #waiting: Waiting[] = [];
  #needsSetUp = true;
  #wake = (): void => {};

  constructor(session: Session) {
    const { board, settings, gaugeFor } = session;
    const wanted: PinSettings[] = settings.pins?.length
      ? settings.pins
      : board.pins.analog.map((pin) => ({ pin }));
    this.#session = session;
    for (const pin of checkPins(wanted, board.pins)) {
      const gauge = gaugeFor(pin, modeOf(pin));
      const intervalMs = 1000 / (pin.rate ?? settings.rate ?? 1);
      const channels = isOutput(modeOf(pin)) ? this.#outputs : this.#inputs;
      if (gauge) channels.push({ pin: pin.pin, gauge, intervalMs, dueAt: performance.now() });
    }
    board.on('reset', () => {
      this.#needsSetUp = true;
      this.#wake();
    });
  }

  /** Resolves with null once the board has confirmed the command, and else with why not. */
  obey(command: BridgeCommand): Promise<string | null> {
    return new Promise((finish) => {
      this.#waiting.push({ command, finish });
      this.#wake();
    });
  }

  /** Runs until the session ends, or the board falls silent. */
  async run(): Promise<void> {
    const { board, ended } = this.#session;
    const wake = (): void => this.#wake();
    ended.addEventListener('abort', wake);
    try {
      for (let heardAt = performance.now(); !ended.aborted; ) {
        try {
          if (await this.#step(heardAt + HEARTBEAT_MS)) heardAt = performance.now();
        } catch (error) {
          if (!(error instanceof BoardError) || error.code !== 'timeout') throw error;
          if (performance.now() - heardAt > SILENCE_MS)
            throw new BoardError(
              'lost',
              `The board on ${board.info.port} is lost: it has stopped answering.`,
            );
        }
      }
    } finally {
      for (const { finish } of this.#waiting.splice(0)) finish('The board went offline first.');
    }
  }

  /** Does the most urgent thing, or waits for one. Gives whether the board has answered. */
  async #step(heartbeatAt: number): Promise<boolean> {
    const next = this.#inputs.reduce<Channel | undefined>(
      (a, b) => (a && a.dueAt <= b.dueAt ? a : b),
      undefined,
    );
    const now = performance.now();
    if (this.#needsSetUp) await this.#setUp();
    else if (now >= heartbeatAt) await this.#session.board.ping();
    else if (this.#waiting.length > 0) return this.#carryOut(this.#waiting.splice(0, 1)[0]);
    else if (next && now >= next.dueAt) await this.#read(next);
    else {
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, Math.min(heartbeatAt, next?.dueAt ?? Infinity) - now);
        this.#wake = () => resolve(void clearTimeout(timer));
      });
      return false;
    }
    return true;
  }

  async #setUp(): Promise<void> {
    const { board } = this.#session;
    for (const { gauge } of [...this.#inputs, ...this.#outputs]) gauge.interrupt();
    for (const { pin, gauge } of this.#inputs) {
      const mode = modeOf(gauge.settings);
      if (mode === 'input' || mode === 'pullup') await board.pinMode(pin, mode);
    }
    for (const channel of this.#outputs) {
      const { initial } = channel.gauge.settings;
      if (initial !== undefined) await this.#drive(channel, initial);
    }
    await board.ping();
    this.#needsSetUp = false;
  }

  async #read(channel: Channel): Promise<void> {
    const { board, journal } = this.#session;
    const { pin, gauge } = channel;
    channel.dueAt = Math.max(channel.dueAt + channel.intervalMs, performance.now() - CATCH_UP_MS);
    if (channel.intervalMs > CATCH_UP_MS && channel.dueAt < performance.now())
      channel.dueAt = performance.now() + channel.intervalMs;
    const analog = modeOf(gauge.settings) === 'analog' ? await board.analogRead(pin) : undefined;
    const raw = analog?.raw ?? (await board.digitalRead(pin));
    const volts = analog && Number(analog.volts.toFixed(4));
    const scaled = gauge.scaled(analog?.volts ?? raw);
    const value = scaled ?? raw;
    if (!gauge.take(value, volts)) return;
    const { name } = gauge.settings;
    const text =
      volts !== undefined && scaled === undefined
        ? `${value} (${volts.toFixed(2)} V)`
        : gauge.withUnit(value);
    journal.reading(`${gauge.label} ${text}`, {
      pin,
      name,
      value,
      unit: gauge.unit,
      volts,
      raw: scaled === undefined ? undefined : raw,
    });
  }

  async #carryOut({ command, finish }: Waiting): Promise<boolean> {
    const { board } = this.#session;
    const channel = this.#outputs.find(({ pin }) => pin === pinNamed(command.pin));
    try {
      if (!channel) throw new BoardError('invalid', `${command.pin} is not declared as an output.`);
      // After this the board is known to be in step, so nothing delays the write once the time has been checked.
      await board.ping();
      if (Date.now() > command.notAfterMs)
        throw new BoardError('invalid', 'It came too late, and was not carried out.');
      await this.#drive(channel, command.value);
      finish(null);
      return true;
    } catch (error) {
      finish(messageOf(error));
      if (error instanceof BoardError && error.code === 'invalid') return false;
      throw error;
    }
  }

  async #drive({ pin, gauge }: Channel, value: number): Promise<void> {
    const { board } = this.#session;
    const { mode, servo } = gauge.settings;
    if (mode === 'pwm') await board.pwm(pin, value);
    else if (mode === 'servo') await board.servo(pin, value, servo);
    else await board.digitalWrite(pin, checkLevel(value));
    // Until the board has answered, nobody knows how the pin stands.
    gauge.interrupt();
    await board.ping();
    gauge.take(rounded(value));
  }
}
