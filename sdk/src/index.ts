export { type Cfg, parseCfg } from './cfg.ts';
export type { CheckpointOptions, CheckpointStatus } from './checkpoints/entry.ts';
export { Logger } from './logger.ts';
export type { ConsoleMode, Format, LoggerOptions, Mode, Overflow } from './options.ts';
export type { Provider } from './otel/provider.ts';
export type { Level } from './severity.ts';
export type { Stats } from './stats.ts';
export type { SortOrder } from './runner/plan.ts';
export { type CommandFunction, type CommandOptions, Runner, type RunnerOptions, type Task } from './runner/runner.ts';
