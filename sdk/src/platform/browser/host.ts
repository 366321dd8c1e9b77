import type { Environment } from '../../settings/otel-variables.ts';

interface Listenable {
  addEventListener?(type: string, listener: () => void): void;
  removeEventListener?(type: string, listener: () => void): void;
}

export interface Storage {
  readonly length: number;
  key(index: number): string | null;
  getItem(key: string): string | null;
  setItem(key: string, value: string): void;
}

/** What a page, a web worker or an edge runtime may have. None of them has all of it. */
interface Host extends Listenable {
  readonly document?: Listenable & { readonly visibilityState: string };
  readonly location?: { readonly origin: string; readonly hostname: string };
  readonly localStorage?: Storage;
  readonly process?: { readonly env?: Environment };
}

export const host = globalThis as unknown as Host;

/** An edge runtime has variables; a page has none. */
export function environment(): Environment {
  return host.process?.env ?? {};
}
