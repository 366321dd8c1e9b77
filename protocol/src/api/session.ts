/** The JSON of signing in. */

import * as v from 'valibot';
import { flag, text } from './values.ts';

const RIGHT = v.picklist(['ingest', 'read', 'admin']);
/** What a token is for. */
export type Right = v.InferOutput<typeof RIGHT>;

export const SIGN_IN = v.object({ token: v.pipe(text, v.trim()) });

export const SESSION = v.object({
  hasLogin: flag,
  /** Null until the caller has signed in. */
  right: v.nullable(RIGHT),
});
export type SessionResponse = v.InferOutput<typeof SESSION>;
