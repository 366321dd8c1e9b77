/** What the command needs before it starts a collector. The class is in `./server`, whose libraries are slow to load. */

export type { Collector, CollectorSettings } from './collector.ts';
export { addressOf, COMPRESSIONS, PROTOCOLS, type Target } from './forward/target.ts';
export {
  DEFAULT_MAX_TAILS,
  DEFAULT_QUERY_TIMEOUT_MS,
  FORWARD_TIMEOUT_MS,
  MAX_BACKLOG_SHARE,
  MAX_FORWARD_REQUEST_BYTES,
} from './limits.ts';
export { parseQuery } from './query/parse.ts';
export { type Log, messageOf } from './runtime/log.ts';
export { Refusal } from './runtime/refusal.ts';
export { SetupError } from './runtime/setup-error.ts';
export type { Tokens } from './server/access/keys.ts';
export { LOOPBACK } from './server/listener.ts';
export { isAnswering } from './server/loopback-probe.ts';
export type { PortSetting } from './server/ports.ts';
export { ROLES, type Role } from './server/roles.ts';
export { STORED_SIGNALS, type StoredSignal } from './store/signal-description.ts';
export { isSoundNatsServer } from './stream/versions.ts';
