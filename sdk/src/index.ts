export type { BridgeOptions, CaptureOptions, PinoDestination, WinstonOptions } from './bridges/types.ts';
export { type Cfg, parseCfg } from './cfg.ts';
export type { CheckpointOptions, CheckpointStatus } from './checkpoints/entry.ts';
export type {
  HeaderOptions,
  HeaderPart,
  Observed,
  ObservedSet,
  ObserveOptions,
  Progress,
  ProgressOptions,
  StepCounter,
  Timer,
} from './lines/types.ts';
export { Logger } from './logger.ts';
export { parseCfgFile } from './node/cfg-file.ts';
export type {
  ChildOptions,
  ConsoleMode,
  Format,
  LoggerOptions,
  Mode,
  Overflow,
  RedactOptions,
} from './options.ts';
export type { Provider } from './otel/provider.ts';
export type { LevelMapping } from './pino-levels.ts';
export { formatDuration, formatNumber } from './readable.ts';
export type { SortOrder } from './runner/plan.ts';
export {
  type CommandFunction,
  type CommandOptions,
  Runner,
  type RunnerOptions,
  type Task,
} from './runner/runner.ts';
export type { Serializers } from './serializers.ts';
export type { Level } from './severity.ts';
export type { Stats } from './stats.ts';
export type { Writer, WrittenRecord } from './writer.ts';
