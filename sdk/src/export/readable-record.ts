// These types are written out, not imported, so that they fit any version of sdk-logs that the app has.

/** Seconds since 1970, and nanoseconds. */
export type HrTime = readonly [number, number];

/** What an app says about itself. */
export interface Resource {
  /** Those known so far. */
  readonly attributes: Readonly<Record<string, unknown>>;
  /** The version of the semantic conventions that the attributes follow. */
  readonly schemaUrl?: string | undefined;
  /** True while a detector is still at work. */
  readonly asyncAttributesPending?: boolean | undefined;
  /** Resolves when all detectors are done. */
  waitForAsyncAttributes?(): Promise<void>;
}

/** The library or module that emitted a record. */
export interface Scope {
  /** As given to `getLogger`. */
  readonly name: string;
  /** As given to `getLogger`. */
  readonly version?: string | undefined;
  /** The version of the semantic conventions that its records follow. */
  readonly schemaUrl?: string | undefined;
  /** The scope's own attributes. */
  readonly attributes?: Readonly<Record<string, unknown>> | undefined;
  /** How many of those the provider left out. */
  readonly droppedAttributesCount?: number | undefined;
}

/** The part of OpenTelemetry's `ReadableLogRecord` that is exported. */
export interface ReadableRecord {
  /** When it happened. */
  readonly hrTime: HrTime;
  /** When the provider saw it. */
  readonly hrTimeObserved: HrTime;
  /** The span in which it was emitted. */
  readonly spanContext?: { traceId: string; spanId: string; traceFlags: number } | undefined;
  /** From 1 to 24, if it has one. */
  readonly severityNumber?: number | undefined;
  /** The severity in the app's own words. */
  readonly severityText?: string | undefined;
  /** Text, or any structure. */
  readonly body?: unknown;
  /** Makes the record an event. */
  readonly eventName?: string | undefined;
  /** The provider's resource. */
  readonly resource: Resource;
  /** The logger's scope. */
  readonly instrumentationScope: Scope;
  /** The record's own attributes. */
  readonly attributes: Readonly<Record<string, unknown>>;
  /** How many of those the provider left out. */
  readonly droppedAttributesCount: number;
}
