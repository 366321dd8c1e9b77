/** Every limit and pace of the dashboard, with its reason. */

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

/** Arrivals are drawn together this often, which leaves the main thread free for typing. */
export const REDRAW_MS = 100;

/** The collector sends a heartbeat every 15 s. Silence for longer is a connection that died unannounced. */
export const TAIL_SILENCE_MS = 40_000;

export const RETRY_MS = 1000;

/** Longer than the gap between two keys of a word. */
export const TYPING_PAUSE_MS = 400;

/** Half a query is often a wrong one, so its error waits until the typing has clearly stopped. */
export const TYPING_ERROR_DELAY_MS = 2000;

export const HISTOGRAM_BUCKETS = 120;

/** A live histogram rests at least this long, and this many times as long as its last request took. */
export const HISTOGRAM_REST_MS = 1000;
export const HISTOGRAM_REST_FACTOR = 5;

/** With no arrivals it rests this many times longer. It still has to follow the clock and a writer that lags. */
export const HISTOGRAM_IDLE_RESTS = 10;

/** More than the widest screen shows of a row. */
export const ROW_CHARACTERS = 400;

/** An open record shows this much at first and more on request: laying out megabytes freezes a tab. */
export const DETAIL_CHARACTERS = 10_000;
export const DETAIL_FIELDS = 200;
