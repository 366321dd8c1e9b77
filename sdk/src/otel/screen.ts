import type { LogRecord } from '../otlp/decode-record.ts';

/** The console of a platform, written to during the call. */
export interface Screen {
  /** Gives false if the record was not shown. */
  print(record: LogRecord, service: string): boolean;
  /** Shows a message of the SDK's own. */
  say(message: string): void;
}
