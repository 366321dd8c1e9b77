import { Formatter } from '../../console/format.ts';
import { isDisplayed } from '../../console/page.ts';
import type { Screen } from '../../console/screen.ts';
import { ERROR, WARN } from '../../record/severity.ts';
import { type Look, lookOf } from '../../settings/look.ts';
import { say } from './platform.ts';

const formatter = new Formatter();
// Taken now: if the app later sends its console to a logger, what is printed must not be logged again.
const { log, warn, error } = console;

/** The developer console, where a record's severity chooses the method. */
export function browserScreen(settings: Look): Screen {
  return {
    look: lookOf(settings),
    print(record, service, look) {
      if (!isDisplayed(record, look)) return 'hidden';
      const problem = record.severity >= ERROR ? error : warn;
      const method = record.severity >= WARN ? problem : log;
      method.call(console, formatter.lines(record, look.format, service, look).join('\n'));
      return 'printed';
    },
    say,
  };
}
