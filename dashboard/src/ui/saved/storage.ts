/**
 * Searches saved in this browser, by a user who may not save for the team or by an earlier release. Each change reads
 * them afresh, since another tab may have made one.
 */

import type { SavedSearch } from '@lanner/protocol/api-types';
import { freeName, save } from '../../api/saved.ts';

const KEY = 'lanner.saved-searches';

function isSaved(item: unknown): item is SavedSearch {
  if (typeof item !== 'object' || item === null) return false;
  return (
    'name' in item && typeof item.name === 'string' && 'address' in item && typeof item.address === 'string'
  );
}

/** Storage that is forbidden or damaged holds none. */
export function readSaved(): SavedSearch[] {
  try {
    const stored: unknown = JSON.parse(localStorage.getItem(KEY) ?? '[]');
    return Array.isArray(stored) ? stored.filter(isSaved) : [];
  } catch {
    return [];
  }
}

/** Removes the search called `name` and adds `added`, in place of any namesake. Throws if storage refuses. */
export function replaceSaved(name: string, added?: SavedSearch): void {
  const kept = readSaved().filter((saved) => saved.name !== name && saved.name !== added?.name);
  const all = added ? [...kept, added] : kept;
  localStorage.setItem(KEY, JSON.stringify(all.sort((a, b) => a.name.localeCompare(b.name, 'en'))));
}

/** Each leaves the browser only once Lanner has it, and never replaces a colleague's. */
export async function handOver(ofTeam: SavedSearch[]): Promise<void> {
  const taken = [...ofTeam];
  for (const { name, address } of readSaved()) {
    if (!taken.some((each) => each.name === name && each.address === address))
      taken.push(await save('searches', { name: freeName(name, taken), address, version: 0 }));
    replaceSaved(name);
  }
}
