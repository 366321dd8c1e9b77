/** One setting has three spellings: `--database-url`, `LANNER_DATABASE_URL` and `database_url`. */

import { keyOf } from '@lanner/protocol/settings';
import { closest, distance } from 'fastest-levenshtein';

export const VARIABLE_PREFIX = 'LANNER_';

export function flagOf(name: string): string {
  return `--${keyOf(name).replaceAll('_', '-')}`;
}

export function variableOf(name: string): string {
  return VARIABLE_PREFIX + keyOf(name).toUpperCase();
}

/** The known spelling that `given` is most likely a slip of, if any. */
export function likelyMeant(given: string, known: string[]): string | undefined {
  const nearest = closest(given, known);
  return distance(given, nearest) <= 2 ? nearest : known.find((each) => given.startsWith(`${each}_`));
}
