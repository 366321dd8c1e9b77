export { Board, type BoardEvents, type BoardOptions } from './board/board.ts';
export type { BoardInfo } from './board/connect.ts';
export { Emulator, type PinState } from './emulator/emulator.ts';
export { FIRMWARE_FILE } from './firmware.ts';
export { BoardError, type BoardErrorCode } from './link/errors.ts';
export { flash } from './link/flash.ts';
export type { Link, Trace } from './link/link.ts';
export { listPorts, type Port } from './link/ports.ts';
export {
  type AnalogPin,
  type Capabilities,
  type DigitalPin,
  type Pin,
  type PinName,
  pinNamed,
} from './pins/pins.ts';
export type { Level, PinMode, ServoRange } from './pins/values.ts';
export { PROTOCOLS, type Protocol, type Version } from './protocols/driver.ts';
export { type Line, parseLine } from './protocols/parse-line.ts';
export { runTasks, TASKS, type TaskOptions } from './tasks/run-tasks.ts';
export { checkPins } from './watch/check-pins.ts';
export { type DeviceSettings, INPUT_MODES, OUTPUT_MODES, type PinSettings } from './watch/device-settings.ts';
export { type WatchOptions, watch } from './watch/watch.ts';
