import type { Whereabouts } from '../board/connect.ts';
import type { ServoRange } from '../pins/values.ts';

export const INPUT_MODES = ['analog', 'input', 'pullup'] as const;
export const OUTPUT_MODES = ['switch', 'pwm', 'servo'] as const;

export type OutputMode = (typeof OUTPUT_MODES)[number];

/** How one pin is read or driven; or, for a sketch that prints, how one of its values is taken. */
export interface PinSettings {
  /** Such as `A0`; or the name that the sketch prints. */
  pin: string;
  /** Default: `analog` for A0 to A7, and `input` for the others. */
  mode?: (typeof INPUT_MODES)[number] | OutputMode | undefined;
  name?: string | undefined;
  /** Readings a second. Default: the device's. */
  rate?: number | undefined;
  /** With either of these, the value is volts × scale + offset. */
  scale?: number | undefined;
  offset?: number | undefined;
  unit?: string | undefined;
  /** Reports a reading only when it differs from the last reported one, and by at least this much. */
  onChange?: number | undefined;
  /** Crossing either logs a warning. */
  above?: number | undefined;
  below?: number | undefined;
  /** What an output is set to when the board connects or restarts. Without it, it is not driven until told. */
  initial?: number | undefined;
  servo?: Partial<ServoRange> | undefined;
}

export interface DeviceSettings extends Whereabouts {
  /** Its `device.id`. */
  id: string;
  supplyVolts?: number | undefined;
  /** Readings a second of each pin. Default: 1. */
  rate?: number | undefined;
  /** A printing sketch that is silent for this long counts as lost. */
  silenceMs?: number | undefined;
  /** With none, all analog pins are read. */
  pins?: PinSettings[] | undefined;
}

export function modeOf({ pin, mode }: PinSettings): NonNullable<PinSettings['mode']> {
  return mode ?? (/^A/i.test(pin) ? 'analog' : 'input');
}

export function isOutput(mode: string): mode is OutputMode {
  return OUTPUT_MODES.some((output) => output === mode);
}
