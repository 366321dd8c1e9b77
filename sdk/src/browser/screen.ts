import { Formatter } from '../console/format.ts';
import { visible } from '../console/visible.ts';
import type { Format } from '../options.ts';
import type { Screen } from '../otel/screen.ts';
import { ERROR, WARN } from '../severity.ts';

const formatter = new Formatter();
// Taken now: if the app later sends its console to a logger, what is printed must not be logged again.
const { log, warn, error } = console;

/** The developer console, where a record's severity chooses the method. */
export function browserScreen(format: Format): Screen {
  return {
    print(record, service) {
      const problem = record.severity >= ERROR ? error : warn;
      const method = record.severity >= WARN ? problem : log;
      method.call(console, formatter.lines(record, format, service).join('\n'));
      return true;
    },
    say: (message) => warn.call(console, `lanner: ${visible(message)}`),
  };
}
