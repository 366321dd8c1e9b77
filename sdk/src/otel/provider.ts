/** The part of OpenTelemetry's `LoggerProvider` that a `Logger` uses. */
export interface Provider {
  /** Gives the OpenTelemetry logger for an instrumentation scope. */
  getLogger(name: string): { emit(record: never): void };
}
