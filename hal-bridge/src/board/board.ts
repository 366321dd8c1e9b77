import { EventEmitter } from 'node:events';
import { BoardError } from '../link/errors.ts';
import type { Link, Trace } from '../link/link.ts';
import {
  type Capabilities,
  checkPin,
  type DigitalPin,
  noPins,
  type Pin,
  type PinName,
} from '../pins/pins.ts';
import * as values from '../pins/values.ts';
import { type Driver, PROTOCOLS, type Version } from '../protocols/driver.ts';
import { lineSplitter } from '../protocols/lines.ts';
import { type Line, parseLine } from '../protocols/parse-line.ts';
import { MAX_PAYLOAD_BYTES } from '../protocols/pycro.ts';
import { type BoardInfo, connect, openLink, type Whereabouts } from './connect.ts';
import { checkBeside, type Use } from './pin-use.ts';

export interface BoardOptions extends Whereabouts {
  /** As measured between the 5V and GND pins. Default: 5. */
  supplyVolts?: number | undefined;
  trace?: Trace | undefined;
  /** Gives up the opening. */
  signal?: AbortSignal | undefined;
}

export interface BoardEvents {
  /** It has restarted. The modes that `pinMode` gave are set again; levels, PWM and servos are not. */
  reset: [];
  /** It is gone, and this object is closed. */
  lost: [error: BoardError];
  /** From a sketch that prints. */
  line: [line: Line];
}

/** Writes between two pings while toggling. They fit the smallest buffer, which is Firmata's 64 bytes. */
const TOGGLE_BURST = 16;

/**
 * An Arduino, whichever protocol it speaks. Calls run one at a time, in order. A wrong pin or value rejects
 * with a `BoardError` before anything is sent. A write resolves once it is sent; a `ping` after it confirms it.
 */
export class Board extends EventEmitter<BoardEvents> {
  /** Sees each frame. Set it to undefined to switch that off. */
  trace: Trace | undefined;
  readonly #link: Link;
  readonly #ended = new AbortController();
  readonly #modes = new Map<PinName, values.PinMode>();
  /** What each pin has been put to since the board last started. */
  readonly #uses = new Map<PinName, Use>();
  /** The outputs that were made so after the last doubt. */
  readonly #sureOutputs = new Set<PinName>();
  #info!: BoardInfo;
  #driver: Driver | undefined;
  #supplyVolts: number;
  #turn: Promise<unknown> = Promise.resolve();
  #mayHaveForgotten = false;
  #closed: Promise<void> | undefined;

  private constructor(link: Link, supplyVolts: number) {
    super();
    this.#link = link;
    this.#supplyVolts = supplyVolts;
    link.onLost = (reason) => {
      const error = new BoardError('lost', `The board on ${link.name} is lost: ${reason}.`);
      this.#ended.abort(error);
      this.emit('lost', error);
    };
  }

  /** Opens the port, waits for the board to start, and detects its protocol unless that is given. */
  static async open(options: BoardOptions = {}): Promise<Board> {
    const { protocol, baudRate, signal } = options;
    const supplyVolts = values.checkSupply(options.supplyVolts ?? 5);
    if (protocol !== undefined) values.checkChoice('The protocol', protocol, PROTOCOLS);
    if (baudRate !== undefined) values.checkWhole('The baud rate', baudRate, 300, 4_000_000);
    const board = new Board(await openLink(options), supplyVolts);
    board.trace = options.trace;
    const giveUp = (): void => board.#ended.abort(signal?.reason);
    if (signal?.aborted) giveUp();
    signal?.addEventListener('abort', giveUp);
    try {
      await board.#connect(options);
      return board;
    } catch (error) {
      await board.#link.close();
      throw error;
    } finally {
      signal?.removeEventListener('abort', giveUp);
    }
  }

  get info(): BoardInfo {
    return this.#info;
  }

  /** A sketch that prints has no pins. */
  get pins(): Capabilities {
    return this.#driver?.capabilities ?? noPins();
  }

  get supplyVolts(): number {
    return this.#supplyVolts;
  }

  set supplyVolts(volts: number) {
    this.#supplyVolts = values.checkSupply(volts);
  }

  /** Gives the round trip in milliseconds. */
  ping(): Promise<number> {
    return this.#inTurn(async (driver) => {
      const start = performance.now();
      await driver.ping();
      return performance.now() - start;
    });
  }

  version(): Promise<Version> {
    return this.#inTurn((driver) => driver.version());
  }

  pinMode(pin: Pin, mode: values.PinMode): Promise<void> {
    return this.#inTurn(async (driver) => {
      const name = checkPin(pin, 'digital', driver.capabilities);
      await this.#setMode(driver, name, values.checkChoice('A mode', mode, values.PIN_MODES));
      this.#modes.set(name, mode);
    });
  }

  digitalRead(pin: Pin): Promise<values.Level> {
    return this.#inTurn((driver) => driver.digitalRead(checkPin(pin, 'digital', driver.capabilities)));
  }

  digitalReadAll(): Promise<Record<DigitalPin, values.Level>> {
    return this.#inTurn((driver) => driver.digitalReadAll());
  }

  /** Makes the pin an output, if it is none yet. */
  digitalWrite(pin: Pin, level: values.Level | boolean): Promise<void> {
    return this.#inTurn((driver) =>
      this.#write(driver, checkPin(pin, 'digital', driver.capabilities), values.checkLevel(level)),
    );
  }

  /** Takes the pin high and low again, `cycles` times, as fast as the port allows. Gives the frequency in hertz. */
  toggle(pin: Pin, cycles: number): Promise<number> {
    return this.#inTurn(async (driver) => {
      const name = checkPin(pin, 'digital', driver.capabilities);
      const writes = 2 * values.checkWhole('The number of cycles', cycles, 1, 1_000_000);
      const start = performance.now();
      for (let done = 1; done <= writes; done++) {
        await this.#write(driver, name, done % 2 ? 1 : 0);
        if (done % TOGGLE_BURST === 0 || done === writes) await driver.ping();
      }
      return (cycles * 1000) / (performance.now() - start);
    });
  }

  /** `raw` is the converter's own number, from 0 to 1023 on an ATmega. */
  analogRead(pin: Pin): Promise<{ raw: number; volts: number }> {
    return this.#inTurn(async (driver) => {
      const raw = await driver.analogRead(checkPin(pin, 'analog', driver.capabilities));
      return { raw, volts: (raw * this.#supplyVolts) / driver.adcMax };
    });
  }

  /** `duty` is from 0, always low, to 255, always high. */
  pwm(pin: Pin, duty: number): Promise<void> {
    return this.#inTurn(async (driver) => {
      const name = checkPin(pin, 'pwm', driver.capabilities);
      values.checkWhole('The duty', duty, 0, values.MAX_DUTY);
      this.#putTo(name, 'pwm');
      await driver.pwm(name, duty);
    });
  }

  /** Gives the pulse's length in microseconds. */
  servo(pin: Pin, degrees: number, range: Partial<values.ServoRange> = {}): Promise<number> {
    return this.#inTurn(async (driver) => {
      const name = checkPin(pin, 'servo', driver.capabilities);
      const pulseUs = values.pulseFor(degrees, values.checkServo(range, driver.shortestPulseUs));
      this.#putTo(name, 'servo');
      await driver.servo(name, pulseUs);
      return pulseUs;
    });
  }

  /** Sends pycro's ad hoc frame, and gives the reply's payload. Lanner's firmware echoes it. */
  adhoc(payload: Uint8Array | readonly number[] = []): Promise<Uint8Array> {
    return this.#inTurn((driver) => {
      values.checkWhole('The number of bytes', payload.length, 0, MAX_PAYLOAD_BYTES);
      return driver.adhoc(Uint8Array.from(payload, (byte) => values.checkWhole('Each byte', byte, 0, 255)));
    });
  }

  /** Finishes the calls made so far, lets go of every pin that was driven, and closes the port. It never rejects. */
  close(): Promise<void> {
    this.#closed ??= this.#inTurn(async (driver) => {
      const driven = [...this.#uses].filter(([, use]) => use !== 'input' && use !== 'pullup');
      for (const [name] of driven) await driver.pinMode(name, 'input');
      if (driven.length > 0) await driver.ping();
    })
      .catch(() => {})
      .then(() => {
        this.#ended.abort(
          new BoardError('lost', `The board on ${this.#link.name} is closed. Open it again to use it.`),
        );
        return this.#link.close();
      });
    return this.#closed;
  }

  async #connect(options: BoardOptions): Promise<void> {
    const { info, driver, text } = await connect(this.#link, options, {
      trace: (direction, bytes) => this.trace?.(direction, bytes),
      reset: () => {
        this.#uses.clear();
        this.#mayHaveForgotten = true;
        this.#inTurn(async () => {}).catch(() => {});
        this.emit('reset');
      },
      ended: this.#ended.signal,
    });
    this.#info = info;
    this.#driver = driver;
    if (driver) return;
    // Each line comes in a turn of its own, so the first ones wait until the caller has had the chance to listen.
    const split = lineSplitter((line) => setImmediate(() => this.emit('line', parseLine(line))));
    split(text);
    this.#link.onData = (bytes) => {
      this.trace?.('rx', bytes);
      split(bytes);
    };
  }

  #inTurn<T>(work: (driver: Driver) => Promise<T>): Promise<T> {
    const result = this.#turn.then(async () => {
      this.#ended.signal.throwIfAborted();
      const driver = this.#driver;
      if (!driver)
        throw new BoardError(
          'unsupported',
          `The sketch on ${this.#link.name} only prints. To drive its pins, run "lanner hal flash".`,
        );
      try {
        if (this.#mayHaveForgotten) await this.#restoreModes(driver);
        return await work(driver);
      } catch (error) {
        // A reset in the middle of an answer looks like no more than this.
        if (error instanceof BoardError && error.code === 'timeout') this.#mayHaveForgotten = true;
        throw error;
      }
    });
    this.#turn = result.catch(() => {});
    return result;
  }

  async #restoreModes(driver: Driver): Promise<void> {
    this.#mayHaveForgotten = false;
    this.#sureOutputs.clear();
    // A pin that has been put to another use since keeps that, in case the board has not restarted after all.
    for (const [name, mode] of this.#modes)
      if ((this.#uses.get(name) ?? mode) === mode) await this.#setMode(driver, name, mode);
  }

  async #setMode(driver: Driver, name: PinName, mode: values.PinMode): Promise<void> {
    await driver.pinMode(name, mode);
    this.#uses.set(name, mode);
    if (mode === 'output') this.#sureOutputs.add(name);
  }

  async #write(driver: Driver, name: PinName, level: values.Level): Promise<void> {
    if (this.#uses.get(name) !== 'output' || !this.#sureOutputs.has(name))
      await this.#setMode(driver, name, 'output');
    await driver.digitalWrite(name, level);
  }

  #putTo(name: PinName, use: Use): void {
    checkBeside(this.#uses, name, use);
    this.#uses.set(name, use);
  }
}
