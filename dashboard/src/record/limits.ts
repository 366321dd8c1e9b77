/** The limits and paces of an open record, each with its reason. */

/** The tail runs ahead of storage, so a record that is on screen may not be found for a moment. */
export const STORING_ATTEMPTS = 10;
export const STORING_PAUSE_MS = 300;

/** A longer value makes an address that proxies refuse, so it can be copied but not filtered by. */
export const FILTER_CHARACTERS = 1000;

/** A longer list starts closed, so that it does not push the other fields out of view. */
export const OPEN_LIST_ITEMS = 5;

/** Deeper values are indented no further, which leaves a narrow panel room for them. */
export const INDENTED_DEPTH = 6;

/** Surrounding lines on each side: at first, on each request for more, and the most that the API gives. */
export const SURROUNDING_LINES = 20;
export const MORE_SURROUNDING_LINES = 50;
export const MAX_SURROUNDING_LINES = 1000;

/** A timeline of more is unreadable. The list shows a trace of any size. */
export const TRACE_RECORDS = 1000;

/** Services export in batches, so a record's neighbours keep arriving for this long after it was logged. */
export const SETTLING_MS = 60_000;
export const SETTLING_REST_MS = 2000;

/** An aggregate error may hold thousands of stacks. Further ones stay in the tree, which draws rows on request. */
export const SHOWN_STACKS = 20;
