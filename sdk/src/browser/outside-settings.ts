import type { Outside } from '../setting-text.ts';

/** A page has neither variables nor a settings file. */
export function readOutsideSettings(): Outside {
  return new Map();
}
