import type { Outside } from '@lanner/protocol/settings';

/** A page has neither variables nor a settings file. */
export function readOutsideSettings(): Outside {
  return new Map();
}
