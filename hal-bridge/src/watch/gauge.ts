import type { DevicePin } from '@lanner/protocol/api-types';
import { maxOf } from './check-pins.ts';
import { isOutput, type PinSettings } from './device-settings.ts';
import type { Journal } from './journal.ts';

/** A value must stay within its bounds this long to count as back, or one that hovers at a bound would warn without end. */
const SETTLE_MS = 2000;

/** Six digits are more than any of these converters has. */
export const rounded = (value: number): number =>
  Number.isInteger(value) ? value : Number(value.toPrecision(6));

type Side = 'above' | 'below';

function sideOf(value: number, above: number, below: number): Side | undefined {
  if (value > above) return 'above';
  return value < below ? 'below' : undefined;
}

/** The latest value of one pin, and what follows from it. It outlasts a connection. */
export class Gauge {
  readonly settings: PinSettings;
  readonly label: string;
  unit: string | undefined;
  readonly #mode: DevicePin['mode'];
  readonly #journal: Journal;
  #latest: { value: number; volts: number | undefined; atMs: number } | undefined;
  #reported: number | undefined;
  #alarm: { side: Side; at: number } | undefined;

  constructor(settings: PinSettings, mode: DevicePin['mode'], journal: Journal) {
    this.settings = settings;
    this.label = settings.name ?? settings.pin;
    this.unit = settings.unit;
    this.#mode = mode;
    this.#journal = journal;
  }

  /** Undefined when the settings ask for no conversion. */
  scaled(measured: number): number | undefined {
    const { scale, offset } = this.settings;
    return scale === undefined && offset === undefined
      ? undefined
      : rounded(measured * (scale ?? 1) + (offset ?? 0));
  }

  withUnit(value: number): string {
    return this.unit ? `${value} ${this.unit}` : String(value);
  }

  /** Gives whether the value is worth a record. */
  take(value: number, volts?: number): boolean {
    this.#latest = { value, volts, atMs: Date.now() };
    this.#watchBounds(value);
    const { onChange } = this.settings;
    const change = Math.abs(value - (this.#reported ?? Infinity));
    if (onChange !== undefined && (change === 0 || rounded(change) < onChange)) return false;
    this.#reported = value;
    return true;
  }

  /** After a gap the next reading is reported whatever it is, and an output's state is no longer known. */
  interrupt(): void {
    this.#reported = undefined;
    if (isOutput(this.#mode)) this.#latest = undefined;
  }

  describe(): DevicePin {
    const { pin, name } = this.settings;
    return {
      pin,
      name: name ?? null,
      mode: this.#mode,
      unit: this.unit ?? null,
      max: isOutput(this.#mode) ? maxOf(this.settings) : null,
      value: this.#latest?.value ?? null,
      volts: this.#latest?.volts ?? null,
      time: this.#latest ? new Date(this.#latest.atMs).toISOString() : null,
      alarm: this.#alarm?.side ?? null,
    };
  }

  #watchBounds(value: number): void {
    const { pin, name, above = Infinity, below = -Infinity } = this.settings;
    const side = sideOf(value, above, below);
    if (!side && (!this.#alarm || performance.now() - this.#alarm.at < SETTLE_MS)) return;
    const attributes = { pin, name, value, unit: this.unit };
    const now = `${this.label} is ${this.withUnit(value)}`;
    if (!side) this.#journal.event('threshold', 'info', `${now}, within its bounds again`, attributes);
    else if (side !== this.#alarm?.side) {
      const threshold = side === 'above' ? above : below;
      this.#journal.event('threshold', 'warn', `${now}, ${side} ${this.withUnit(threshold)}`, {
        ...attributes,
        threshold,
      });
    }
    this.#alarm = side ? { side, at: performance.now() } : undefined;
  }
}
