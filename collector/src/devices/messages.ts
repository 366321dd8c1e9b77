/** What a bridge or a page may send. Members that are not named here are left out. */

import type { BridgeReport, DeviceCommand } from '@lanner/protocol/api-types';
import * as v from 'valibot';

export const PIN_MODES = ['analog', 'input', 'pullup', 'printed', 'switch', 'pwm', 'servo'] as const;

const deviceId = v.pipe(v.string(), v.minLength(1), v.maxLength(200));
const text = v.nullable(v.string());
const number = v.nullable(v.pipe(v.number(), v.finite()));

/** These become parts of NATS subjects. */
export const UUID = v.pipe(v.string(), v.uuid());

const PIN = v.object({
  pin: v.string(),
  name: text,
  mode: v.picklist(PIN_MODES),
  unit: text,
  max: number,
  value: number,
  volts: number,
  time: v.nullable(v.pipe(v.string(), v.isoTimestamp())),
  alarm: v.nullable(v.picklist(['above', 'below'])),
});

export const REPORT: v.GenericSchema<BridgeReport> = v.object({
  bridge: UUID,
  host: v.string(),
  clockMs: v.pipe(v.number(), v.safeInteger()),
  devices: v.array(
    v.object({
      id: deviceId,
      model: text,
      firmware: text,
      protocol: text,
      port: text,
      problem: text,
      pins: v.array(PIN),
    }),
  ),
  results: v.array(v.object({ id: UUID, error: text })),
});

export const COMMAND: v.GenericSchema<DeviceCommand> = v.object({
  device: deviceId,
  pin: v.string(),
  value: v.number(),
});
