/** A request outlives its page only if it is small: OpenTelemetry's exporter allows that up to 60 KiB. */
export const BATCH_BYTES = 48 * 1024;
/** What OTLP/JSON puts around a record's body and attributes. */
export const RECORD_OVERHEAD_BYTES = 200;
/** Longer than on Node, because a request costs a page more, and may need a preflight. */
export const GATHER_MS = 100;
