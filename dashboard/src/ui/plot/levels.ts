import type { Level } from '@lanner/protocol/api-types';

export const GRAVEST_FIRST: Level[] = ['fatal', 'error', 'warn', 'info', 'debug', 'trace'];
