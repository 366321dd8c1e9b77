export type { BridgeOptions, CaptureOptions, PinoDestination, WinstonOptions } from './bridges/types.ts';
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
export { Logger } from './logger/logger.ts';
export { parseCfgFile } from './platform/node/cfg-file.ts';
export { formatDuration, formatNumber } from './record/readable.ts';
export type { Serializers } from './record/serializers.ts';
export type { Level } from './record/severity.ts';
export type { Stats } from './record/stats.ts';
export type { Writer, WrittenRecord } from './record/writer.ts';
export type { SortOrder } from './runner/plan.ts';
export {
  type CommandFunction,
  type CommandOptions,
  Runner,
  type RunnerOptions,
  type Task,
} from './runner/runner.ts';
export { type Cfg, parseCfg } from './settings/cfg.ts';
export type {
  ChildOptions,
  ConsoleMode,
  Format,
  LoggerOptions,
  Mode,
  Overflow,
  RedactOptions,
} from './settings/options.ts';
export type { LevelMapping } from './settings/pino-levels.ts';
export type { Provider } from './settings/provider.ts';
