import type { Level } from '@lanner/collector/api-types';

export const GRAVEST_FIRST: Level[] = ['fatal', 'error', 'warn', 'info', 'debug', 'trace'];
