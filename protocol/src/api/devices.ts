/** The JSON between a bridge, the collector and the Devices page. Members that are not named here are left out. */

import * as v from 'valibot';
import { flag, number, text } from './values.ts';

const deviceId = v.pipe(text, v.minLength(1), v.maxLength(200));
const textOrNull = v.nullable(text);
const numberOrNull = v.nullable(v.pipe(number, v.finite()));

/** These become parts of NATS subjects. */
export const UUID = v.pipe(text, v.uuid());

const PIN = v.object({
  /** Such as `A0`; or the name that a sketch prints. */
  pin: text,
  name: textOrNull,
  /** `switch`, `pwm` and `servo` are outputs. `printed` is a value in a sketch's lines. */
  mode: v.picklist(['analog', 'input', 'pullup', 'printed', 'switch', 'pwm', 'servo']),
  unit: textOrNull,
  /** An output takes values from 0 to this. */
  max: numberOrNull,
  /** Null before the first reading, and for an output that is not driven. */
  value: numberOrNull,
  volts: numberOrNull,
  /** Of that value, by the bridge's clock. */
  time: v.nullable(v.pipe(text, v.isoTimestamp())),
  alarm: v.nullable(v.picklist(['above', 'below'])),
});
export type DevicePin = v.InferOutput<typeof PIN>;

const DEVICE_REPORT = v.object({
  id: deviceId,
  /** These four are null until the board has connected. */
  model: textOrNull,
  firmware: textOrNull,
  protocol: textOrNull,
  port: textOrNull,
  /** Why it is offline. */
  problem: textOrNull,
  pins: v.array(PIN),
});
export type DeviceReport = v.InferOutput<typeof DEVICE_REPORT>;

const DEVICE = v.object({
  ...DEVICE_REPORT.entries,
  /** The machine that its bridge runs on. */
  host: text,
  online: flag,
  /** When its bridge last reported. */
  seenAt: text,
});
export type Device = v.InferOutput<typeof DEVICE>;

export const DEVICES = v.object({ devices: v.array(DEVICE) });
export type DevicesResponse = v.InferOutput<typeof DEVICES>;

export const COMMAND = v.object({ device: deviceId, pin: text, value: number });
export type DeviceCommand = v.InferOutput<typeof COMMAND>;

export const CONFIRMED = v.object({ id: text, confirmed: flag });

export interface BridgeCommand extends DeviceCommand {
  id: string;
  /** By the bridge's own clock. Later than this, it must not be carried out. */
  notAfterMs: number;
}

export const BRIDGE_REPORT = v.object({
  /** A UUID for this run of the bridge. */
  bridge: UUID,
  host: text,
  clockMs: v.pipe(number, v.safeInteger()),
  devices: v.array(DEVICE_REPORT),
  /** Of the commands since the last report. */
  results: v.array(v.object({ id: UUID, error: textOrNull })),
});
export type BridgeReport = v.InferOutput<typeof BRIDGE_REPORT>;
