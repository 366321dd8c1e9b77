/** The pycro protocol. docs/reference/devices-protocols.md has the frames. */

import { setTimeout } from 'node:timers/promises';
import { BoardError } from '../link/errors.ts';
import type { Link } from '../link/link.ts';
import {
  analogChannelOf,
  DIGITAL_PINS,
  type DigitalPin,
  digitalNumberOf,
  NANO,
  type PinName,
} from '../pins/pins.ts';
import { type Level, MIN_PULSE_US, PIN_MODES, type PinMode } from '../pins/values.ts';
import { awaitAnswer } from './answer.ts';
import type { Driver, DriverEvents, Version } from './driver.ts';

const OPCODES = {
  ping: 0x00,
  pinMode: 0x01,
  digitalWrite: 0x02,
  digitalRead: 0x03,
  analogRead: 0x04,
  version: 0x05,
  digitalReadAll: 0x06,
  pwm: 0x07,
  servoAttach: 0x08,
  servoWrite: 0x09,
  adhoc: 0xff,
};

type Command = keyof typeof OPCODES;

const HEADER_BYTES = 3;
const GREETING = 0x00;
const NANO_BOARD = 0;

export const MAX_PAYLOAD_BYTES = 255 - HEADER_BYTES;
export const PING = frameOf('ping', []);
export const PONG = Buffer.of(0x03, 0x01, 0x01);

/** Longer than the firmware waits for the rest of a frame, so that both sides start afresh after it. */
export const QUIET_MS = 60;

function frameOf(command: Command, payload: Iterable<number>): Buffer {
  const bytes = [...payload];
  return Buffer.of(HEADER_BYTES + bytes.length, 0x00, OPCODES[command], ...bytes);
}

/** Frames have no checksum and no number. So one request is out at a time, and any doubt leads to a fresh start. */
export class PycroDriver implements Driver {
  readonly capabilities = NANO;
  readonly adcMax = 1023;
  readonly shortestPulseUs = MIN_PULSE_US;
  readonly #link: Link;
  readonly #events: DriverEvents;
  #partial = Buffer.alloc(0);
  #partialAt = 0;
  #onFrame: ((frame: Buffer) => void) | undefined;
  #isInStep = true;
  /** A greeting comes two or three times, and is one reset. */
  #hasGreeted = true;
  /** A pulse names no pin, and goes to the one last attached. */
  #servoPin: PinName | undefined;

  constructor(link: Link, events: DriverEvents) {
    this.#link = link;
    this.#events = events;
    link.onData = (bytes) => this.#take(bytes);
  }

  async ping(): Promise<void> {
    await this.#ask('ping', [], (reply) => reply.equals(PONG));
  }

  async version(): Promise<Version> {
    const reply = await this.#ask('version', [], ({ length }) => length > 5);
    return {
      model: reply[3] === NANO_BOARD ? 'Arduino Nano' : `pycro board ${reply[3]}`,
      firmware: reply
        .toString('latin1', 5, 13)
        .replace(/[^!-~]+/g, ' ')
        .trim(),
    };
  }

  pinMode(pin: PinName, mode: PinMode): Promise<void> {
    return this.#tellPin('pinMode', pin, PIN_MODES.indexOf(mode));
  }

  digitalWrite(pin: PinName, level: Level): Promise<void> {
    return this.#tellPin('digitalWrite', pin, level);
  }

  async digitalRead(pin: PinName): Promise<Level> {
    const reply = await this.#ask('digitalRead', [digitalNumberOf(pin)], (frame) => frame[2] <= 1);
    return reply[2] ? 1 : 0;
  }

  async digitalReadAll(): Promise<Record<DigitalPin, Level>> {
    const bits = (await this.#ask('digitalReadAll', [], ({ length }) => length >= 5)).readUInt16BE(3);
    const levels = DIGITAL_PINS.map((pin) => [pin, (bits >> digitalNumberOf(pin)) & 1]);
    return Object.fromEntries(levels);
  }

  async analogRead(pin: PinName): Promise<number> {
    const valueIn = (frame: Buffer): number => frame[3] + 256 * (frame[4] ?? 0);
    return valueIn(
      await this.#ask('analogRead', [analogChannelOf(pin)], (frame) => valueIn(frame) <= this.adcMax),
    );
  }

  pwm(pin: PinName, duty: number): Promise<void> {
    return this.#tellPin('pwm', pin, duty);
  }

  async servo(pin: PinName, pulseUs: number): Promise<void> {
    if (this.#servoPin !== pin) await this.#tell('servoAttach', [digitalNumberOf(pin)]);
    this.#servoPin = pin;
    await this.#tell('servoWrite', [pulseUs >> 8, pulseUs & 0xff]);
  }

  async adhoc(payload: Uint8Array): Promise<Uint8Array> {
    return (await this.#ask('adhoc', payload, () => true)).subarray(HEADER_BYTES);
  }

  #tellPin(command: Command, pin: PinName, value: number): Promise<void> {
    if (pin === this.#servoPin) this.#servoPin = undefined;
    return this.#tell(command, [digitalNumberOf(pin), value]);
  }

  async #tell(command: Command, payload: Iterable<number>): Promise<void> {
    if (!this.#isInStep) await this.#getInStep();
    this.#send(frameOf(command, payload));
  }

  async #ask(
    command: Command,
    payload: Iterable<number>,
    isSound: (reply: Buffer) => boolean,
  ): Promise<Buffer> {
    await this.#tell(command, payload);
    this.#isInStep = false;
    const reply = await this.#nextFrame(() => true);
    if (!isSound(reply))
      throw new BoardError(
        'timeout',
        `The board's answer makes no sense (${reply.toString('hex')}). Check its cable.`,
      );
    this.#isInStep = true;
    return reply;
  }

  /** Lets half frames lapse on both sides, and late answers arrive, until a ping gets its own. */
  async #getInStep(): Promise<void> {
    this.#servoPin = undefined;
    await setTimeout(QUIET_MS);
    this.#send(PING);
    await this.#nextFrame((frame) => frame.equals(PONG));
    await setTimeout(QUIET_MS);
    this.#isInStep = true;
  }

  #send(frame: Buffer): void {
    this.#events.ended.throwIfAborted();
    // No reply is under way, so what has gathered is noise.
    if (performance.now() - this.#partialAt > QUIET_MS / 2) this.#partial = Buffer.alloc(0);
    this.#events.trace('tx', frame);
    this.#link.write(frame);
  }

  #nextFrame(isWanted: (frame: Buffer) => boolean): Promise<Buffer> {
    return awaitAnswer<Buffer>(this.#events.ended, (answer) => {
      this.#onFrame = (frame) => isWanted(frame) && answer(frame);
      return () => {
        this.#onFrame = undefined;
      };
    });
  }

  #take(bytes: Uint8Array): void {
    let rest = Buffer.concat([this.#partial, bytes]);
    while (rest.length > 0 && rest.length >= rest[0]) {
      const frame = rest.subarray(0, Math.max(1, rest[0]));
      rest = rest.subarray(frame.length);
      this.#events.trace('rx', frame);
      const wasGreeted = this.#hasGreeted;
      this.#hasGreeted = frame[0] === GREETING;
      if (!this.#hasGreeted) this.#onFrame?.(frame);
      else if (!wasGreeted) {
        this.#servoPin = undefined;
        this.#events.reset();
      }
    }
    this.#partial = rest;
    this.#partialAt = performance.now();
  }
}
