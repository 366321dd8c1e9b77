/** What users save for their team. */

import * as v from 'valibot';
import { MAX_BOARD_PANELS, MAX_SAVED_NAME_LENGTH, PANEL_SIZES } from '../limits.ts';
import { text, whole } from './values.ts';

const between = (min: number, max: number) => v.pipe(whole, v.minValue(min), v.maxValue(max));

const NAMED = {
  name: v.pipe(
    text,
    v.trim(),
    v.minLength(1, 'A name is needed'),
    v.maxLength(MAX_SAVED_NAME_LENGTH, `A name may have ${MAX_SAVED_NAME_LENGTH} characters at most`),
  ),
  /** It grows with each change. A write that gives it fails if another came first, and 0 means that it must be new. */
  version: v.optional(between(0, 2 ** 31 - 1)),
};

/** The query string of a dashboard page. */
const address = text;

export const SAVED_SEARCH = v.object({ ...NAMED, address });
export type SavedSearch = v.InferOutput<typeof SAVED_SEARCH>;

export const SAVED_SEARCHES = v.object({ searches: v.array(SAVED_SEARCH) });
export type SavedSearchesResponse = v.InferOutput<typeof SAVED_SEARCHES>;

const PANEL = v.object({
  title: text,
  page: v.picklist(['charts', 'logs', 'traces']),
  address,
  /** In columns and rows of the board's grid. */
  width: v.optional(between(PANEL_SIZES.width.min, PANEL_SIZES.width.max), PANEL_SIZES.width.usual),
  height: v.optional(between(PANEL_SIZES.height.min, PANEL_SIZES.height.max), PANEL_SIZES.height.usual),
});
export type Panel = v.InferOutput<typeof PANEL>;

export const BOARD = v.object({
  ...NAMED,
  /** The filter and the time range of all its panels. */
  q: v.optional(text, ''),
  since: v.optional(text, ''),
  until: v.optional(text, ''),
  panels: v.optional(
    v.pipe(
      v.array(PANEL),
      v.maxLength(MAX_BOARD_PANELS, `A board may have ${MAX_BOARD_PANELS} panels at most`),
    ),
    [],
  ),
});
export type Board = v.InferOutput<typeof BOARD>;

export const BOARDS = v.object({ boards: v.array(BOARD) });
export type BoardsResponse = v.InferOutput<typeof BOARDS>;
