const KIB = 1024;
const MIB = 1024 * KIB;

/** The collector refuses more than 4 MiB; the margin leaves room for the resource and scope. */
export const MAX_RECORD_BYTES = 4 * MIB - 64 * KIB;

export interface ValueLimits {
  readonly stringLength: number;
  readonly items: number;
  readonly depth: number;
}

/** A level of nesting is three protobuf messages, and most decoders stop at 100 of those. */
export const WHOLE: ValueLimits = { stringLength: MAX_RECORD_BYTES, items: 200_000, depth: 30 };

/** Tried in order until a record fits. The last one always does. */
export const SHRINKING: readonly ValueLimits[] = [
  WHOLE,
  { stringLength: 256 * KIB, items: 1000, depth: 30 },
  { stringLength: 4 * KIB, items: 100, depth: 3 },
  { stringLength: KIB, items: 100, depth: 0 },
];

/** Values visited for one attribute: shared references can unfold exponentially without a cycle. */
export const MAX_VALUES = 250_000;

/** A power of two, and twice the largest record, so that an empty ring always has room in one piece. */
export const RING_BYTES = 8 * MIB;
/** How long records gather by default before the worker collects them, unless this many bytes come first. */
export const GATHER_MS = 10;
export const GATHER_BYTES = 256 * KIB;
/** How long a call waits for the worker to start or to empty a full ring before giving up on it. */
export const WORKER_PATIENCE_MS = 2000;

/** A logger's queue is also full at this size, so that large records cannot exhaust memory. */
export const MAX_QUEUE_BYTES = 64 * MIB;
/** Text kept for a reader of the console that has fallen behind. */
export const MAX_OUTPUT_BYTES = 64 * MIB;
/** How long a call that prints waits for that reader, when export must not be held up for good. */
export const READER_PATIENCE_MS = 2000;

/** Large enough to spread the cost of a request, small enough for a proxy's usual 1 MiB limit. */
export const BATCH_RECORDS = 4096;
export const BATCH_BYTES = 512 * KIB;
export const MAX_REQUESTS = 4;

/** A collector that is silent for this long counts as down, though the request stays open. */
export const STALL_MS = 2000;
/** Warnings that could repeat with every record appear at most this often. */
export const WARNING_INTERVAL_MS = 5000;

/** The longest that a timer can wait. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

/** How long a flush or a shutdown waits, unless it is told otherwise. */
export const FLUSH_TIMEOUT_MS = 5000;

/** At exit, delivery gets the first period, and printing what is left gets the rest of the second. */
export const EXIT_DELIVERY_MS = 1200;
export const EXIT_TOTAL_MS = 1800;
/** Jest and Vitest kill a worker that takes 500 ms to end. */
export const TEST_WORKER_DELIVERY_MS = 200;
/** A shutdown gets as long for printing, after its own time for delivery. */
export const PRINTING_MS = EXIT_TOTAL_MS - EXIT_DELIVERY_MS;

/** A checkpoint's data as JSON. With its name and note, it then fits one record. */
export const MAX_CHECKPOINT_BYTES = 3 * MIB;
export const MAX_CHECKPOINT_NAME_LENGTH = 512;
export const MAX_CHECKPOINT_NOTE_LENGTH = 16 * KIB;
/** Far from the end of the stack, for this encoder and for whoever parses the JSON. */
export const MAX_CHECKPOINT_DEPTH = 256;
/** How long `load` waits for the collector. */
export const LOAD_TIMEOUT_MS = 5000;

/** Progress bars and observed values are sent at most this often. */
export const UPDATE_INTERVAL_MS = 250;
export const HISTORY_SIZE = 1000;
export const MAX_BAR_WIDTH = 500;
export const MAX_COLUMN_WIDTH = 200;

/** A file that cannot be written is tried this many more times, this far apart, which bounds what is held for it. */
export const FILE_RETRIES = 10;
export const FILE_RETRY_MS = 250;

/** `stats()` asks Lanner about its dashboards at most this often, and waits this long. */
export const STATUS_INTERVAL_MS = 1000;
export const STATUS_TIMEOUT_MS = 2000;
