/** Searches saved by name, in this browser. Each change reads them afresh, since another tab may have made one. */

export interface SavedSearch {
  name: string;
  /** The query string of the page. */
  address: string;
}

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
