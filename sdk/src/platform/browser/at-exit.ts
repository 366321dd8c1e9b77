/** Runs `action` if the page is left. Gives a function that cancels that. */
export function atExit(action: () => void): () => void {
  const page: Partial<EventTarget> = globalThis as object;
  // Capturing runs it ahead of the listener that sends the last records.
  page.addEventListener?.('pagehide', action, { capture: true, once: true });
  return () => page.removeEventListener?.('pagehide', action, { capture: true });
}
