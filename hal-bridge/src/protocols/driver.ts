import type { Trace } from '../link/link.ts';
import type { Capabilities, DigitalPin, PinName } from '../pins/pins.ts';
import type { Level, PinMode } from '../pins/values.ts';

export const PROTOCOLS = ['pycro', 'firmata', 'lines'] as const;
export type Protocol = (typeof PROTOCOLS)[number];

export interface Version {
  model: string;
  firmware: string;
}

/** What a protocol tells the board above it. */
export interface DriverEvents {
  trace: Trace;
  /** The board has started afresh, and has forgotten its pins. */
  reset(): void;
  /** Aborts, with a `BoardError`, when the link is over. */
  readonly ended: AbortSignal;
}

/** A protocol with commands. Its arguments are checked already, and it gets one call at a time. */
export interface Driver {
  readonly capabilities: Capabilities;
  /** The ADC's reading at the supply voltage. */
  readonly adcMax: number;
  readonly shortestPulseUs: number;
  ping(): Promise<void>;
  version(): Promise<Version>;
  pinMode(pin: PinName, mode: PinMode): Promise<void>;
  digitalWrite(pin: PinName, level: Level): Promise<void>;
  digitalRead(pin: PinName): Promise<Level>;
  digitalReadAll(): Promise<Record<DigitalPin, Level>>;
  analogRead(pin: PinName): Promise<number>;
  pwm(pin: PinName, duty: number): Promise<void>;
  servo(pin: PinName, pulseUs: number): Promise<void>;
  adhoc(payload: Uint8Array): Promise<Uint8Array>;
}
