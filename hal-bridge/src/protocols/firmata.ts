/** StandardFirmata, through firmata-io. https://github.com/firmata/protocol/blob/master/protocol.md */

/// <reference path="./firmata-io.d.ts" />

import { EventEmitter } from 'node:events';
import firmataIo, { type FirmataBoard } from 'firmata-io';
import { BoardError } from '../link/errors.ts';
import type { Link } from '../link/link.ts';
import { ANALOG_PINS, DIGITAL_PINS, type DigitalPin, noPins, type PinName } from '../pins/pins.ts';
import { DEFAULT_SERVO, type Level, MAX_PULSE_US, type PinMode } from '../pins/values.ts';
import { awaitAnswer } from './answer.ts';
import type { Driver, DriverEvents, Version } from './driver.ts';

/** A board lists all its pins at the start, which takes a Mega a fifth of a second. */
const HANDSHAKE_MS = 3000;

export class FirmataDriver implements Driver {
  capabilities = noPins();
  /** The Servo library takes any smaller number for degrees. */
  readonly shortestPulseUs = DEFAULT_SERVO.minPulseUs;
  readonly #firmata: FirmataBoard;
  readonly #events: DriverEvents;

  private constructor(link: Link, events: DriverEvents) {
    const transport = Object.assign(new EventEmitter(), {
      write(bytes: Buffer, done: () => void): void {
        events.trace('tx', bytes);
        link.write(bytes);
        done();
      },
    });
    link.onData = (bytes) => {
      events.trace('rx', bytes);
      try {
        transport.emit('data', bytes);
      } catch {
        // The library throws on noise that looks like a message about a pin which the board lacks.
      }
    };
    this.#events = events;
    this.#firmata = new firmataIo.Firmata(transport, {});
    clearTimeout(this.#firmata.reportVersionTimeoutId);
  }

  static async open(link: Link, events: DriverEvents): Promise<FirmataDriver> {
    const driver = new FirmataDriver(link, events);
    const firmata = driver.#firmata;
    const ready = driver.#next('ready', HANDSHAKE_MS);
    firmata.reportVersion(() => firmata.queryFirmware(() => {}));
    await ready;
    const able = (mode: number): PinName[] =>
      [...DIGITAL_PINS, ...ANALOG_PINS].filter((pin) =>
        firmata.pins[driver.#numberOf(pin)]?.supportedModes.includes(mode),
      );
    const { INPUT, PWM, SERVO } = firmata.MODES;
    const analog = ANALOG_PINS.slice(0, firmata.analogPins.length);
    driver.capabilities = { digital: able(INPUT), analog, pwm: able(PWM), servo: able(SERVO) };
    // From here on nothing asks for the firmware's name, so the board gives it only as it starts.
    firmata.on('queryfirmware', () => {
      firmata.ports.fill(0);
      for (const pin of firmata.pins) Object.assign(pin, { mode: undefined, value: 0 });
      events.reset();
    });
    return driver;
  }

  get adcMax(): number {
    return this.#firmata.RESOLUTION.ADC ?? 1023;
  }

  async ping(): Promise<void> {
    const answered = this.#next('reportversion');
    this.#firmata.reportVersion(() => {});
    await answered;
  }

  /** Firmata does not name the board. */
  async version(): Promise<Version> {
    await this.ping();
    const { pins, firmware } = this.#firmata;
    const name = firmware.name.replace(/\.(?:ino|pde)$|[^ -~]/g, '');
    return {
      model: `Firmata board with ${pins.length} pins`,
      firmware: `${name} ${firmware.version.major}.${firmware.version.minor}`,
    };
  }

  async pinMode(pin: PinName, mode: PinMode): Promise<void> {
    const firmata = this.#firmata;
    const number = this.#numberOf(pin);
    const { INPUT, OUTPUT, PULLUP } = firmata.MODES;
    if (mode === 'pullup' && firmata.pins[number].supportedModes.includes(PULLUP))
      return firmata.pinMode(number, PULLUP);
    firmata.pinMode(number, mode === 'output' ? OUTPUT : INPUT);
    // Before version 2.5, writing to an input is what turns its pull-up on.
    if (mode === 'pullup') firmata.digitalWrite(number, 1);
  }

  async digitalWrite(pin: PinName, level: Level): Promise<void> {
    this.#firmata.digitalWrite(this.#numberOf(pin), level);
  }

  async digitalRead(pin: PinName): Promise<Level> {
    return (await this.#read([pin]))[0];
  }

  async digitalReadAll(): Promise<Record<DigitalPin, Level>> {
    const levels = await this.#read(DIGITAL_PINS);
    return Object.fromEntries(DIGITAL_PINS.map((pin, index) => [pin, levels[index]])) as Record<
      DigitalPin,
      Level
    >;
  }

  async analogRead(pin: PinName): Promise<number> {
    const channel = Number(pin.slice(1));
    const reading = this.#next<number>(`analog-read-${channel}`);
    this.#firmata.reportAnalogPin(channel, 1);
    return reading.finally(() => this.#firmata.reportAnalogPin(channel, 0));
  }

  async pwm(pin: PinName, duty: number): Promise<void> {
    const firmata = this.#firmata;
    const number = this.#numberOf(pin);
    if (firmata.pins[number].mode !== firmata.MODES.PWM) firmata.pinMode(number, firmata.MODES.PWM);
    firmata.pwmWrite(number, duty);
  }

  async servo(pin: PinName, pulseUs: number): Promise<void> {
    const firmata = this.#firmata;
    const number = this.#numberOf(pin);
    if (firmata.pins[number].mode !== firmata.MODES.SERVO)
      firmata.servoConfig(number, this.shortestPulseUs, MAX_PULSE_US);
    firmata.servoWrite(number, pulseUs);
  }

  async adhoc(): Promise<Uint8Array> {
    throw new BoardError(
      'unsupported',
      'Firmata has no ad hoc frames. They need the firmware of "lanner hal flash".',
    );
  }

  /** The board reports a port when it changes. Two round trips make sure that it has looked, and been heard. */
  async #read(pins: PinName[]): Promise<Level[]> {
    const firmata = this.#firmata;
    const numbers = pins.map((pin) => this.#numberOf(pin));
    for (const number of numbers) {
      // StandardFirmata starts with every digital pin as an output.
      if (firmata.pins[number].mode === undefined) firmata.pinMode(number, firmata.MODES.INPUT);
      firmata.reportDigitalPin(number, 1);
      // The board's buffer holds 64 bytes.
      if (numbers.length > 1) await this.ping();
    }
    await this.ping();
    await this.ping();
    return numbers.map((number) => (firmata.pins[number].value ? 1 : 0));
  }

  #numberOf(pin: PinName): number {
    const number = Number(pin.slice(1));
    return pin.startsWith('A') ? this.#firmata.analogPins[number] : number;
  }

  #next<T>(event: string, timeoutMs?: number): Promise<T> {
    const listen = (answer: (value: T) => void) => {
      this.#firmata.once(event, answer);
      // This also takes off the library's own listener for an answer that never came.
      return () => void this.#firmata.removeAllListeners(event);
    };
    return awaitAnswer(this.#events.ended, listen, timeoutMs);
  }
}
