/** The schemas of the HTTP API's JSON, for the server. Clients import the types in `types.ts` instead. */

export { CHECKPOINT, CHECKPOINTS } from './checkpoints.ts';
export { BRIDGE_REPORT, COMMAND, CONFIRMED, DEVICES, UUID } from './devices.ts';
export { DELETED, ERROR } from './outcomes.ts';
export { CONTEXT, DELETION, LOGS, RECORD, TABLE_STEP } from './records.ts';
export { BOARD, BOARDS, SAVED_SEARCH, SAVED_SEARCHES } from './saved.ts';
export { SESSION, SIGN_IN } from './session.ts';
export { COMPARISON, CORRECTIONS, STATS } from './stats.ts';
export { HEALTH, STATUS, TARGET } from './status.ts';
export { COUNT, FIELDS, HISTOGRAM, PATTERNS, SERIES } from './summaries.ts';
export { DURATIONS, SERVICES, SPAN, SPANS, TRACE, TRACES } from './traces.ts';
