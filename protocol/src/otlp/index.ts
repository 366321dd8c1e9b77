/** OTLP's messages as data, its signals, and the levels of log records. */

export { memberOf } from './json-member.ts';
export { DEFAULT_RANK, LEVEL_NAMES, LEVELS, rankOfName, rankOfNumber, rankOfSeverity } from './level.ts';
export {
  ANY_VALUE,
  type Field,
  KEY_VALUE,
  LOG_RECORD,
  LOGS,
  type Message,
  type Scalar,
  wireTypeOf,
} from './schema.ts';
export { bySignal, formatRecords, recordsIn, SIGNAL_NAMES, SIGNALS, type Signal } from './signals.ts';
export { otlpJsonOf } from './to-json.ts';
