import type { LogRecord } from '../record/log-record.ts';
import type { Look } from '../settings/look.ts';

/** `hidden` is what the program asked for, and `lost` is not. */
export type Showing = 'printed' | 'hidden' | 'lost';

/** The console of a platform, written to during the call. */
export interface Screen {
  /** How the records logged from now on are to be shown. */
  look: Look;
  print(record: LogRecord, service: string, look: Look): Showing;
  /** Redraws a progress bar, where that is possible. */
  showStatus?(text: string, look: Look): void;
  /** Shows a message of the SDK's own. */
  say(message: string): void;
}
