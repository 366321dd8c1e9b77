import { readFileSync } from 'node:fs';
import { FIRMWARE_FILE } from '../firmware.ts';
import type { Link } from '../link/link.ts';
import { analogChannelOf, digitalNumberOf, type Pin } from '../pins/pins.ts';
import { Chip, CYCLES_PER_MS, type PinState } from './chip.ts';
import { flashFrom } from './intel-hex.ts';

export type { PinState };

/** A host that falls further behind than this lets the board lose the time, or it would never catch up. */
const MAX_CATCH_UP_MS = 20;

const KNOB_PERIOD_MS = 8000;

/**
 * A Nano on a breadboard, running real firmware in real time. D2 and D11 are tied high, and A7 has a knob that
 * turns by itself.
 */
export class Emulator implements Link {
  readonly name = 'emulator';
  onData: Link['onData'] = () => {};
  onLost: Link['onLost'] = () => {};
  /** Sees each change of a pin, by its Arduino number, at the board's own time. */
  onPin: (pin: number, state: PinState, microseconds: number) => void = () => {};
  readonly #flash: Uint8Array;
  readonly #levels = new Map([
    [2, true],
    [11, true],
  ]);
  readonly #volts = new Map([[7, () => 2.5 + 2.2 * Math.sin((2 * Math.PI * Date.now()) / KNOB_PERIOD_MS)]]);
  #chip: Chip;
  #output: number[] = [];
  #ranAt = performance.now();
  #timer: NodeJS.Timeout | undefined;
  #isClosed = false;

  /** `firmware` is the text of an Intel HEX file. The default is Lanner's own. */
  constructor(firmware: string = readFileSync(FIRMWARE_FILE, 'ascii')) {
    this.#flash = flashFrom(firmware);
    this.#chip = this.#newChip();
    this.#schedule();
  }

  /** Presses the reset button. */
  reset(): void {
    this.#chip = this.#newChip();
    this.#ranAt = performance.now();
    this.#schedule();
  }

  /** Puts a level on a digital pin from outside, or with undefined takes it off. */
  setLevel(pin: Pin, level: boolean | undefined): void {
    if (level === undefined) this.#levels.delete(digitalNumberOf(pin));
    else this.#levels.set(digitalNumberOf(pin), level);
    this.#chip.sensePins();
  }

  setVolts(pin: Pin, volts: number): void {
    this.#volts.set(analogChannelOf(pin), () => volts);
  }

  stateOf(pin: Pin): PinState {
    return this.#chip.stateOf(digitalNumberOf(pin));
  }

  write(bytes: Uint8Array): void {
    this.#catchUp();
    this.#chip.receive(bytes);
    this.#schedule();
  }

  async setBaudRate(): Promise<void> {}

  async close(): Promise<void> {
    // What was written last is still on its way.
    if (!this.#isClosed) this.#chip.runUntil(this.#chip.cycles + MAX_CATCH_UP_MS * CYCLES_PER_MS);
    this.#isClosed = true;
    clearTimeout(this.#timer);
  }

  #newChip(): Chip {
    return new Chip(this.#flash, {
      onSerial: (byte) => this.#output.push(byte),
      onPin: (pin, state) => this.onPin(pin, state, (this.#chip.cycles * 1000) / CYCLES_PER_MS),
      levelOn: (pin) => this.#levels.get(pin),
      voltsOn: (channel) => this.#volts.get(channel)?.() ?? 0,
    });
  }

  #catchUp(): void {
    const now = performance.now();
    const ms = Math.min(now - this.#ranAt, MAX_CATCH_UP_MS);
    this.#ranAt = now;
    this.#chip.runUntil(this.#chip.cycles + Math.round(ms * CYCLES_PER_MS));
  }

  #schedule(): void {
    if (this.#timer || this.#isClosed) return;
    this.#timer = setTimeout(() => {
      this.#timer = undefined;
      this.#catchUp();
      if (!this.#chip.isIdle) this.#schedule();
      if (this.#output.length > 0) this.onData(Uint8Array.from(this.#output.splice(0)));
    }, 1);
  }
}
