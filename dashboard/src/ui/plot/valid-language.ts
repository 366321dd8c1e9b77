/**
 * Import this before uPlot, which hands `navigator.language` to `Intl` as it loads. Under the POSIX locale
 * Chromium reports "en-US@posix", and the error that follows would take the whole page down.
 */
if (typeof navigator !== 'undefined') {
  try {
    Intl.getCanonicalLocales(navigator.language);
  } catch {
    Object.defineProperty(navigator, 'language', { value: 'en-US' });
  }
}
