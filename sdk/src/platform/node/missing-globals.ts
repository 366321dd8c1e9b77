// Node's globals that the jsdom of a test runner lacks, or has only in part. build.js puts these in their place.
import { realGlobal } from './real-globals.ts';

export { URL } from 'node:url';
export { TextDecoder, TextEncoder } from 'node:util';

/** Node's `fetch` refuses a signal of jsdom's. */
export const { AbortSignal } = realGlobal;

export const fetch: typeof globalThis.fetch = (...call) => (globalThis.fetch ?? realGlobal.fetch)(...call);
