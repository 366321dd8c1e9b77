import type { DevicePin } from '@lanner/protocol/api-types';
import type { Board } from '../board/board.ts';
import type { DeviceSettings, PinSettings } from './device-settings.ts';
import type { Gauge } from './gauge.ts';
import type { Journal } from './journal.ts';

/** What the work on one connection to a board has at hand. */
export interface Session {
  board: Board;
  settings: DeviceSettings;
  journal: Journal;
  /** Makes it on first use. Undefined once the device has as many as it may. */
  gaugeFor(settings: PinSettings, mode: DevicePin['mode']): Gauge | undefined;
  /** Aborts when the board is lost, with the reason, or the bridge stops. */
  ended: AbortSignal;
}
