/** Every limit of the collector, each with its reason. docs/reference/limits.md lists the ones that users can meet. */

export const KiB = 1024;
export const MiB = 1024 * KiB;

// Receiving

/** A request, before and after decompression. The OTLP specification recommends this figure. */
export const MAX_REQUEST_BYTES = 64 * MiB;

/** One record as protobuf. Most OTLP/gRPC servers take no larger message, so more could not be passed on. */
export const MAX_RECORD_BYTES = 4 * MiB;

/** A resource, or a scope. Each is repeated in every stream message that holds one of its records. */
export const MAX_ORIGIN_BYTES = 512 * KiB;

/** Arrays and maps inside one another. It keeps every recursive reader of a value far from the stack's end. */
export const MAX_NESTING = 64;

/** Request bodies held at once, over all connections: two of the largest, so one cannot shut out the rest. */
export const MAX_BYTES_IN_FLIGHT = 2 * MAX_REQUEST_BYTES;

/** What one request may grow to when it is cut into messages that each repeat their resource and scope. */
export const MAX_SPLIT_BYTES = 2 * MAX_REQUEST_BYTES;

/** A body that brings less than this much in this time is given up, which frees its share of the bytes in flight. */
export const BODY_STEP_BYTES = 32 * KiB;
export const BODY_IDLE_TIMEOUT_MS = 30_000;

/** For a request's headers or a TLS handshake, and for a whole request. The largest needs 220 KB a second. */
export const HEADERS_TIMEOUT_MS = 20_000;
export const REQUEST_TIMEOUT_MS = 300_000;

/** A request's line and headers: room for the longest query when every character of it is percent-encoded. */
export const MAX_HEADER_BYTES = 64 * KiB;

/** On each address of each port. Every connection takes a file descriptor and some memory. */
export const MAX_CONNECTIONS = 10_000;

/** Longer than senders and proxies keep an idle connection, so that none is closed just as it is reused. */
export const KEEP_ALIVE_MS = 95_000;

/** Larger requests are checked on a worker thread. Smaller ones take less time than the trip there. */
export const MAX_INLINE_REQUEST_BYTES = 256 * KiB;

/** Concurrent calls on one gRPC connection. Each may buffer a flow-control window before it is read. */
export const MAX_GRPC_CALLS = 100;

/** What a sender is told to wait. Short, because OTel's exporters give up on a batch after ten seconds. */
export const RETRY_AFTER_SECONDS = 1;

// Access

/** An address may try this many wrong tokens at once, and then one in each interval: 14,400 a day. */
export const GUESS_BURST = 10;
export const GUESS_INTERVAL_MS = 6000;

/** Addresses whose tries are remembered. Each takes up to 2 KB. */
export const MAX_GUESSERS = 10_000;

export const SIGN_IN_SECONDS = 30 * 86_400;

// The stream

/** A message is closed at this size, unless one record needs more. It suits NATS's default `max_payload`. */
export const TARGET_MESSAGE_BYTES = 1 * MiB;

/** Kept free in a message for its headers, which count toward `max_payload`, and for protobuf framing. */
export const MESSAGE_OVERHEAD_BYTES = 1 * KiB;

export const MAX_MESSAGE_BYTES = MAX_RECORD_BYTES + 2 * MAX_ORIGIN_BYTES + MESSAGE_OVERHEAD_BYTES;

/** A record's index in its message is four hex digits of its id; this also bounds the work per message. */
export const MAX_MESSAGE_RECORDS = 4096;

/** Small requests share a message of up to this size. At a quarter of it, a request's bytes cost more than its sync. */
export const MAX_SHARED_MESSAGE_BYTES = 256 * KiB;

/** One is being synced while the next is on its way. With more, fewer requests would share each. */
export const MAX_OPEN_SHARED_MESSAGES = 2;

/** How long JetStream may take to confirm a message before the sender is told to retry. */
export const PUBLISH_TIMEOUT_MS = 8000;

/** JetStream keeps idempotency keys in memory for this long. Later repeats are caught in Postgres. */
export const DUPLICATE_WINDOW_MS = 120_000;

/** Stored messages stay in the stream this long, so that a tail a little behind need not ask Postgres. */
export const STORED_MESSAGE_GRACE_MS = 10_000;

/** But only this much of them, because NATS holds in memory all that it has written in the last ten seconds. */
export const STORED_MESSAGE_GRACE_BYTES = 16 * MiB;

// Forwarding

/** The default limit of a gRPC server, and so the most that any target can be expected to take. */
export const MAX_FORWARD_REQUEST_BYTES = 4 * MiB;

/** A target has one request under way for each signal, so this over the round trip is its top speed. */
export const FORWARD_BATCH_BYTES = 3 * MiB;

/** Under steady traffic a target gets a request this often, and not one for each that was received. */
export const FORWARD_INTERVAL_MS = 100;

export const FORWARD_TIMEOUT_MS = 30_000;

/** Between attempts at a target that refuses the credentials or the path. A person has to act, so there is no hurry. */
export const MAX_HELD_RETRY_MS = 30_000;

/** The most of its stream that a backlog may take. The rest is room for what arrives before it is trimmed. */
export const MAX_BACKLOG_SHARE = 0.5;

/** Roughly what JetStream keeps beside a message's data. A backlog of small messages is mostly this. */
export const STORED_MESSAGE_OVERHEAD_BYTES = 256;

/** Their ids travel in a message's headers, which have `MESSAGE_OVERHEAD_BYTES`. */
export const MAX_FORWARD_HOPS = 8;

// Storage

/** Larger blocks compress better; smaller ones are skipped more often and cost less to open for one record. */
export const MAX_BLOCK_RECORDS = 8192;
export const MAX_BLOCK_BYTES = 4 * MiB;

/** Attribute columns in a block. Rarer keys share one column, so many keys do not mean many columns. */
export const MAX_ATTRIBUTE_COLUMNS = 64;

/** A longer key gets no column, because every query reads the directory that names the columns. */
export const MAX_COLUMN_KEY_BYTES = 128;

/** About one block in a hundred is opened in vain for a word that it lacks. */
export const BLOOM_BITS_PER_WORD = 10;

/** Stream messages in one transaction. It bounds the writer's memory. */
export const MAX_BATCH_BYTES = 8 * MiB;

/** Under steady traffic the writer commits this often: fuller blocks, yet searchable well within a second. */
export const COMMIT_INTERVAL_MS = 250;

/** Above this the writer's own blocks are large, and merging them would take a good part of a core from it. */
export const BUSY_RECORDS_PER_SECOND = 10_000;

/** How long housekeeping, such as dropping a partition or a migration, may keep a search or the writer waiting. */
export const MAX_BLOCKING_MS = 200;

/** A writer whose commit has taken this long counts as unable to store. So does one that nobody hears from for as long. */
export const WRITER_STALL_MS = 5000;

/** Two weeks cover a holiday, and the sizes fit beside everything else on a laptop. */
export const DEFAULT_MAX_AGE_MS = 14 * 86_400_000;
export const DEFAULT_MAX_BYTES = { logs: 10 * 1024 * MiB, traces: 5 * 1024 * MiB };

/** A partition closes at the first of these, unless the limits call for smaller steps. Its empty files take half the second. */
export const USUAL_PARTITION_BYTES = 256 * MiB;
export const MIN_PARTITION_BYTES = 256 * KiB;

/** An idempotency key is forgotten only once it is behind the newest message by both of these. */
export const KEY_MEMORY_MS = 3_600_000;
export const KEY_MEMORY_MESSAGES = 100_000;

/** Checkpoints are named in URLs, and listed on one screen. */
export const MAX_CHECKPOINT_NAME_LENGTH = 512;

// Devices

/** A bridge's report, or a command. */
export const MAX_DEVICE_BODY_BYTES = 1 * MiB;

/** Boards in one answer, those seen last. */
export const MAX_LISTED_DEVICES = 1000;

/** Each holds a connection and a subscription. */
export const MAX_BRIDGES = 256;

/** A bridge reports every two seconds. After this long without a report, its boards count as offline. */
export const BRIDGE_SILENCE_MS = 7000;

/** A bridge starts a command within the first of these or never. The rest of the second is for the answer. */
export const COMMAND_START_MS = 2000;
export const COMMAND_TIMEOUT_MS = 3500;

// Queries

/** Characters in a query, and parentheses inside one another. They bound the parser's time and stack. */
export const MAX_QUERY_LENGTH = 4096;
export const MAX_QUERY_NESTING = 32;

/** Bloom filter probes per block. More words than this would cost more than they could save. */
export const MAX_BLOOM_PROBES = 32;

export const DEFAULT_PAGE_RECORDS = 100;
export const MAX_PAGE_RECORDS = 10_000;

/** A page of huge records ends early at this much JSON, and its cursor leads on. */
export const MAX_PAGE_BYTES = 32 * MiB;

/** Distinct values in a grouped count, and their total length. The groups are held in memory. */
export const MAX_GROUPS = 250_000;
export const MAX_GROUP_BYTES = 32 * MiB;

export const DEFAULT_HISTOGRAM_BUCKETS = 60;
export const MAX_HISTOGRAM_BUCKETS = 1000;

/** Fields, values, patterns or series in one answer. */
export const MAX_SUMMARY_ITEMS = 1000;
export const DEFAULT_SUMMARY_ITEMS = { fields: 100, values: 10, patterns: 100, series: 10 };

/** Fields and patterns are taken from about this many matches, in at most this many blocks, whatever the total. */
export const MAX_SAMPLE_RECORDS = 20_000;
export const MAX_SAMPLE_BLOCKS = 256;

/** A longer name or value is no use in a list of fields, and a sample of them could fill the memory. */
export const MAX_FIELD_VALUE_LENGTH = 256;

/** A template is made from this much of a body. Quoted, it still fits in a query. */
export const MAX_TEMPLATE_LENGTH = 400;

/** What one table of a `stats` question may hold, besides its keys. Each thread at work on it has one too. */
export const MAX_STATS_BYTES = 128 * MiB;

/** While the steps of all groups fit in this, one scan is enough. Beyond it, the groups are ranked first. */
export const ONE_PASS_STATS_BYTES = 32 * MiB;

/** Groups that do not fit in one table are gone through in shares, a scan for each. */
export const MAX_STATS_PASSES = 16;

export const MAX_STATS_STEPS = 11_000;
export const MAX_STATS_ROWS = 100_000;
export const DEFAULT_STATS_ROWS = 100;

/** Rows times steps times measures, which is the size of an answer. */
export const MAX_STATS_POINTS = 2_000_000;

/** Up to these, a group's percentiles and its count of different values are exact. Beyond, a sketch is smaller. */
export const MAX_EXACT_QUANTILE_VALUES = 1000;
export const MAX_EXACT_DISTINCT_VALUES = 10_000;

/** Of each kind, in a comparison. */
export const MAX_DIFFERENCES = 30;

/** Each correction of a search that is tried costs a count. */
export const MAX_TRIED_CORRECTIONS = 8;

/** The compiled size of a regular expression, which its time for each character is proportional to. */
export const MAX_REGEX_INSTRUCTIONS = 5000;

/** Boards, and saved searches. Each list is read whole. */
export const MAX_SAVED_ITEMS = 1000;
export const MAX_SAVED_BYTES = 64 * KiB;

/** On each side of a record. */
export const MAX_CONTEXT_RECORDS = 1000;
export const DEFAULT_CONTEXT_RECORDS = 20;

export const MAX_CSV_COLUMNS = 200;

/** Blocks handed to a worker at once, and their size before compression. A cancelled query ends within one. */
export const MAX_SCAN_BLOCKS = 64;
export const MAX_SCAN_BYTES = 32 * MiB;

/** Postgres connections for queries. Further queries wait their turn; the writer has its own. */
export const QUERY_CONNECTIONS = 6;

/** Queries that run or wait. A dashboard sends about ten at once. */
export const MAX_ACTIVE_QUERIES = 256;

/** With its wait for a connection. It also bounds how long a query can keep an expired partition on the disk. */
export const DEFAULT_QUERY_TIMEOUT_MS = 60_000;

/** The heap of a worker thread. Its tasks are bounded well below this; one that is not ends the thread alone. */
export const MAX_WORKER_HEAP_MB = 1024;

/** A download holds a page until its reader has taken it. */
export const MAX_EXPORTS = 16;

/** Each tail reads the stream by itself and may hold a few messages. */
export const DEFAULT_MAX_TAILS = 64;

/** The highest `rate` that a tail may ask for, in records a second. No stream is faster. */
export const MAX_TAIL_RATE = 1_000_000;

/** A tail that fell behind the stream gets this many of the newest records it missed, and a count of the rest. */
export const MAX_TAIL_CATCH_UP_RECORDS = 10_000;

/** Well inside the 60 s after which nginx and most load balancers close a silent connection. */
export const TAIL_HEARTBEAT_MS = 15_000;

// Traces

/** One trace in one answer. A trace id that is reused without end must not fill the memory. */
export const MAX_TRACE_SPANS = 100_000;
export const MAX_TRACE_LOGS = 10_000;
export const MAX_TRACE_BYTES = 128 * MiB;

export const DEFAULT_LISTED_TRACES = 100;
export const MAX_LISTED_TRACES = 1000;

/** The traces that are summed up to find the longest, or those through a service. */
export const MAX_EXAMINED_TRACES = 10_000;

/** A list sums up the spans that start within this of its matches. Without a bound it would read every block. */
export const TRACE_REACH_MS = 2 * 3_600_000;

/** Spans that a list remembers in order to count each once. Beyond that, one that was sent twice counts twice. */
export const MAX_REMEMBERED_SPANS = 500_000;

/** Spans that are joined to their parents for the service map. Of more, a share of the traces is. */
export const MAX_JOINED_SPANS = 200_000;

/** Span names, and peers such as hosts, often hold an id. These bound those that are listed for a service. */
export const MAX_LISTED_OPERATIONS = 100;
export const MAX_LISTED_PEERS = 30;
