/** The JSON between a bridge, the collector and the Devices page. */

export interface DevicePin {
  /** Such as `A0`; or the name that a sketch prints. */
  pin: string;
  name: string | null;
  /** `switch`, `pwm` and `servo` are outputs. `printed` is a value in a sketch's lines. */
  mode: 'analog' | 'input' | 'pullup' | 'printed' | 'switch' | 'pwm' | 'servo';
  unit: string | null;
  /** An output takes values from 0 to this. */
  max: number | null;
  /** Null before the first reading, and for an output that is not driven. */
  value: number | null;
  volts: number | null;
  /** Of that value, by the bridge's clock. */
  time: string | null;
  alarm: 'above' | 'below' | null;
}

export interface DeviceReport {
  id: string;
  /** These four are null until the board has connected. */
  model: string | null;
  firmware: string | null;
  protocol: string | null;
  port: string | null;
  /** Why it is offline. */
  problem: string | null;
  pins: DevicePin[];
}

export interface Device extends DeviceReport {
  /** The machine that its bridge runs on. */
  host: string;
  online: boolean;
  /** When its bridge last reported. */
  seenAt: string;
}

export interface DevicesResponse {
  devices: Device[];
}

export interface DeviceCommand {
  device: string;
  pin: string;
  value: number;
}

export interface BridgeCommand extends DeviceCommand {
  id: string;
  /** By the bridge's own clock. Later than this, it must not be carried out. */
  notAfterMs: number;
}

export interface BridgeReport {
  /** A UUID for this run of the bridge. */
  bridge: string;
  host: string;
  clockMs: number;
  devices: DeviceReport[];
  /** Of the commands since the last report. */
  results: { id: string; error: string | null }[];
}
