/** The dashboard's limits and paces, each with its reason. A size that only shapes one component stays with it. */

/** Several screens, so that scrolling seldom waits, and still a quick first answer. */
export const PAGE_RECORDS = 200;

/** Nobody reads faster. The collector keeps the newest and counts the rest, which spares the browser the parsing. */
export const TAIL_RECORDS_PER_SECOND = 2000;

export interface Capacity {
  records: number;
  /** Of the records as JSON. One record may have millions, so a count alone bounds nothing. */
  characters: number;
}

/** What a list keeps while it follows the stream. Whatever falls off its end can be loaded again. */
export const FOLLOWING_CAPACITY: Capacity = { records: 2000, characters: 16_000_000 };

/** Where loading older records stops. Browsers also limit an element's height, Firefox to 17 million pixels. */
export const HELD_CAPACITY: Capacity = { records: 200_000, characters: 128_000_000 };

/** An arrival is drawn at once, but no sooner than this after the last, which leaves time for typing. */
export const REDRAW_MS = 80;

/** The collector sends a heartbeat every 15 s. Silence for longer is a connection that died unannounced. */
export const TAIL_SILENCE_MS = 40_000;

export const RETRY_MS = 1000;

/** Longer than the gap between two keys of a word. */
export const TYPING_PAUSE_MS = 400;

/** Half a query is often a wrong one, so its error waits until the typing has clearly stopped. */
export const TYPING_ERROR_DELAY_MS = 2000;

export const HISTOGRAM_BUCKETS = 120;

/** Between two requests, a live summary rests at least `restMs`, and `factor` times as long as the last took. */
export interface Pace {
  restMs: number;
  factor: number;
}

/** Together, the summaries of one window keep the collector busy for less than a third of the time. */
export const HISTOGRAM_PACE: Pace = { restMs: 1000, factor: 5 };
export const FIELDS_PACE: Pace = { restMs: 4000, factor: 25 };

/** With no arrivals it rests this many times longer. It still has to follow the clock and a writer that lags. */
export const IDLE_RESTS = 10;

/** The services that the sidebar lists at first, and on request. */
export const FACET_VALUES_AT_FIRST = 10;
export const FACET_VALUES = 200;

export const FIELD_VALUES = 8;

/** Completion fetches this many once, and then filters them as fast as one types. */
export const NAMES_FETCHED = 300;
export const VALUES_FETCHED = 200;

/** As many as are taken in at a glance. */
export const SUGGESTIONS = 10;

/** A longer value would not fit the search box. */
export const SUGGESTED_CHARACTERS = 256;

/** Shorter than the pause before a search, since a look-up replaces nothing on screen. */
export const LOOKUP_PAUSE_MS = 150;

/** More than the widest screen shows of a row. */
export const ROW_CHARACTERS = 400;

/** About the twenty lines that a wrapped row may take. */
export const WRAPPED_CHARACTERS = 2000;

/** One long name or value must not push the others out of sight. */
export const CELL_CHARACTERS = 80;

/** An open record shows this much at first and more on request: laying out megabytes freezes a tab. */
export const DETAIL_CHARACTERS = 10_000;
export const DETAIL_FIELDS = 200;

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

/** Pages that search ask this often whether new records are being stored. */
export const PROBLEMS_REST_MS = 5000;

/** The Pipeline page asks this often, and its lines show this many answers. */
export const STATUS_REST_MS = 1000;
export const STATUS_SAMPLES = 120;

/** A bridge reports every two seconds, and at once when a board comes or goes. */
export const DEVICES_REST_MS = 1000;

/** A pin's line shows this long, in points at least this far apart. It starts from this many stored readings. */
export const TRACE_SPAN_MS = 120_000;
export const TRACE_STEP_MS = 250;
export const TRACE_HISTORY_RECORDS = 2000;

/** A shorter drag is a click. */
export const MIN_DRAG_PX = 4;

/** After `g`, the next key goes to a page for this long. */
export const KEY_SEQUENCE_MS = 1500;

/** The list of traces at first, and the most that the API gives. */
export const LISTED_TRACES = 100;
export const MAX_LISTED_TRACES = 1000;

export const TRACES_REST_MS = 1000;
export const SERVICES_REST_MS = 3000;

/** A span's panel lists this many of its events, links, log records or messages at first. */
export const DETAIL_ITEMS = 20;

/** A folded run of spans draws a bar for this many. */
export const DRAWN_SPANS = 300;

/** A map with more edges cannot be read, and takes seconds to lay out. The table under it has them all. */
export const MAPPED_EDGES = 120;

/** A field's values in the sidebar, once more are asked for. It is the most that the API gives. */
export const MAX_FIELD_VALUES = 1000;

export const STATS_REST_MS = 1000;
export const PANEL_REST_MS = 5000;

/** How soon a board shows a colleague's change. */
export const BOARDS_REST_MS = 10_000;

/** Rows of a table, bars and heat map lines at first, and the most that "Show more" leads to. */
export const STATS_ROWS = 100;
export const HEAT_ROWS = 20;
export const MAX_STATS_ROWS = 5000;

/** Records in a board's panel of a search. */
export const PANEL_RECORDS = 50;

/** A job in progress that has said nothing for this long shows its age. */
export const STALE_CHECKPOINT_MS = 60_000;
