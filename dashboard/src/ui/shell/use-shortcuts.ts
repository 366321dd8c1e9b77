import { useEffect, useEffectEvent } from 'react';

/** Page-wide keys, by `KeyboardEvent.key`. They leave typing, open menus and the browser's own keys alone. */
export function useShortcuts(actions: Record<string, () => void>, comesFirst = false): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    // Some keyboard layouts need AltGr for a sign, and Windows reports that as Ctrl and Alt.
    const isChord = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState('AltGraph');
    const isTyping = event.target instanceof HTMLInputElement || event.target instanceof HTMLSelectElement;
    if (isChord || isTyping || event.defaultPrevented || !Object.hasOwn(actions, event.key)) return;
    if (document.querySelector(':popover-open, dialog[open]')) return;
    event.preventDefault();
    actions[event.key]();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => onKeyDown(event);
    addEventListener('keydown', listener, comesFirst);
    return () => removeEventListener('keydown', listener, comesFirst);
  }, [comesFirst]);
}
