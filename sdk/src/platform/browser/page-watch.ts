import { host } from './host.ts';

/** Tells when a page goes out of sight, which is the last moment that it can count on. */
export class PageWatch {
  readonly #listeners: [target: typeof host.document | typeof host, type: string, listener: () => void][];
  #isLeaving = false;

  constructor(onHide: () => void) {
    const setLeaving = (isLeaving: boolean) => {
      this.#isLeaving = isLeaving;
      if (this.isHidden) onHide();
    };
    // Edge runtimes warn about events that they do not know, so only a page is asked.
    this.#listeners = host.document
      ? [
          [host.document, 'visibilitychange', () => setLeaving(this.#isLeaving)],
          [host, 'pagehide', () => setLeaving(true)],
          [host, 'pageshow', () => setLeaving(false)],
        ]
      : [];
    for (const [target, type, listener] of this.#listeners) target?.addEventListener?.(type, listener);
  }

  get isHidden(): boolean {
    return this.#isLeaving || host.document?.visibilityState === 'hidden';
  }

  stop(): void {
    for (const [target, type, listener] of this.#listeners) target?.removeEventListener?.(type, listener);
  }
}
