import { useMemo } from 'react';
import { useAddress } from './address.ts';
import type { Search } from './search.ts';

/** The search in the page's address: the same object until it changes. Undefined in the exported HTML. */
export function useSearch(): Search | undefined {
  const address = useAddress();
  const isKnown = address !== undefined;
  const [q, since, until] = ['q', 'since', 'until'].map((name) => address?.get(name) ?? '');
  return useMemo(() => (isKnown ? { q, since, until } : undefined), [isKnown, q, since, until]);
}
