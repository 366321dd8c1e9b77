/** What the command needs before it starts a collector. The class is in `./server`, whose libraries are slow to load. */

export type { Tokens } from './access/keys.ts';
export type { Collector, CollectorSettings } from './collector.ts';
export { parseDurationMs } from './duration.ts';
export { addressOf, COMPRESSIONS, PROTOCOLS, type Target } from './forward/target.ts';
export {
  DEFAULT_MAX_TAILS,
  DEFAULT_QUERY_TIMEOUT_MS,
  FORWARD_TIMEOUT_MS,
  MAX_BACKLOG_SHARE,
  MAX_FORWARD_REQUEST_BYTES,
} from './limits.ts';
export { LOOPBACK } from './listener.ts';
export { type Log, messageOf } from './log.ts';
export { isAnswering } from './loopback-probe.ts';
export type { PortSetting } from './ports.ts';
export { parseQuery } from './query/parse.ts';
export { Refusal } from './receive/refusal.ts';
export { ROLES, type Role } from './roles.ts';
export { SetupError } from './setup-error.ts';
export { isSoundNatsServer } from './stream/versions.ts';
