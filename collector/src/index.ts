export { Collector, type CollectorSettings, ROLES, type Role } from './collector.ts';
export { LOOPBACK } from './listener.ts';
export { type Log, messageOf } from './log.ts';
export type { PortSetting } from './ports.ts';
export { Refusal } from './receive/refusal.ts';
export { SetupError } from './setup-error.ts';
