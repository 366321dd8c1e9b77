/** The part of OpenTelemetry's `LoggerProvider` that a `Logger` uses. */
export interface Provider {
  /** Gives the OpenTelemetry logger for an instrumentation scope. */
  getLogger(name: string): { emit(record: never): void };
  /** Exports what the provider holds. The SDK's provider has this method; the API's global one does not. */
  forceFlush?(): Promise<unknown>;
}
