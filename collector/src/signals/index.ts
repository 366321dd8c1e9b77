import { LOGS_SIGNAL } from './logs/description.ts';
import { TRACES_SIGNAL } from './traces/description.ts';

/** The signals that can be stored. */
export const DESCRIPTIONS = { logs: LOGS_SIGNAL, traces: TRACES_SIGNAL };
