/** The answers that several kinds of route share. */

import * as v from 'valibot';
import { flag, text, whole } from './values.ts';

export const DELETED = v.object({ deleted: flag });

export const ERROR = v.object({
  error: v.object({
    code: text,
    message: text,
    /** For a query error: the offset in `q`, in UTF-16 code units from 0. */
    position: v.optional(whole),
  }),
});
export type ErrorResponse = v.InferOutput<typeof ERROR>;
