import { useCallback, useSyncExternalStore } from 'react';

/** The style sheets change their layout at the same width. */
export const NARROW = '(max-width: 720px)';
export const DARK = '(prefers-color-scheme: dark)';

export function useMedia(query: string): boolean {
  const subscribe = useCallback(
    (onChange: () => void) => {
      const media = matchMedia(query);
      media.addEventListener('change', onChange);
      return () => media.removeEventListener('change', onChange);
    },
    [query],
  );
  return useSyncExternalStore(subscribe, () => matchMedia(query).matches);
}
