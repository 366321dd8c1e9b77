/** What the `lanner` command prints records with. Only this repository's builds can resolve it. */

export { BYTES_KEY, CONTEXT_KEY, TAG_KEY } from '../record/keys.ts';
export type { ValueMap } from '../record/snapshot.ts';
export { bracketed } from './format.ts';
export { colorOf } from './page.ts';
export { rowsOf } from './rows.ts';
export { stamp } from './time.ts';
export { visible } from './visible.ts';
