import { useMemo } from 'react';
import { useAddress } from './address.ts';
import { parseSearch, type Search } from './search.ts';

/** The search in the page's address: the same object until it changes. Undefined in the exported HTML. */
export function useSearch(): Search | undefined {
  const address = useAddress();
  const isKnown = address !== undefined;
  const { q, regex, since, until } = parseSearch(`${address ?? ''}`);
  return useMemo(() => (isKnown ? { q, regex, since, until } : undefined), [isKnown, q, regex, since, until]);
}
