import { Formatter } from '../console/format.ts';
import { visible } from '../console/visible.ts';
import type { Format } from '../options.ts';
import type { Screen } from '../otel/screen.ts';
import { writeNow } from './write-now.ts';

const formatter = new Formatter();

/** Standard output for records and standard error for messages, without the worker. */
export function nodeScreen(format: Format): Screen {
  return {
    print: (record, service) => writeNow(1, `${formatter.lines(record, format, service).join('\n')}\n`),
    say: (message) => void writeNow(2, `lanner: ${visible(message)}\n`),
  };
}
