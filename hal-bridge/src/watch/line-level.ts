import type { Line } from '../protocols/parse-line.ts';
import type { RecordLevel } from './journal.ts';

/** Not where the word only names a value, as in a controller's `error=0.25` or in `{"error":false}`. */
const LEVEL_WORD = /^\W*(error|err|fatal|warn|warning)\b(?!"?\s*[=:]\s*(?:[-\d]|(?:false|null)\b))/i;

/** A sketch gives a level as the value `level`, or else as its line's first word. */
export function levelOf({ text, values: { level } }: Line): RecordLevel {
  // A level may also be that of a tank.
  const isLevel =
    typeof level === 'string' && (LEVEL_WORD.test(level) || /^(?:trace|debug|info)$/i.test(level));
  const word = LEVEL_WORD.exec(isLevel ? level : text)?.[1];
  if (word === undefined) return 'info';
  return /^warn/i.test(word) ? 'warn' : 'error';
}
