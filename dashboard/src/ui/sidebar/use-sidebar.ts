import { navigate, useParameter } from '../query/address.ts';
import { NARROW, useMedia } from '../shell/use-media.ts';

/** Room for the sidebar, the list and an open record side by side. */
const WIDE = '(min-width: 1500px)';

/** `sidebar=on` or `off` in the address. Without either, it is shown where there is room. */
export function useSidebar(): { isShown: boolean; toggle(): void } {
  const chosen = useParameter('sidebar');
  const isRecordOpen = useParameter('record') !== '';
  const isNarrow = useMedia(NARROW);
  const hasRoom = (useMedia(WIDE) || !isRecordOpen) && !isNarrow;
  const isShown = chosen === 'on' || (chosen !== 'off' && hasRoom);
  const toggle = (): void => {
    const opposite = isShown ? 'off' : 'on';
    navigate({ sidebar: isShown === hasRoom ? opposite : '' });
  };
  return { isShown, toggle };
}
