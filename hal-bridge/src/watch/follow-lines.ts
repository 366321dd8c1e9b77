import { once } from 'node:events';
import { BoardError } from '../link/errors.ts';
import type { Line } from '../protocols/parse-line.ts';
import { levelOf } from './line-level.ts';
import type { Session } from './session.ts';

/** A sketch cannot speak for the bridge, or steer the SDK's console. */
const RESERVED_NAME = /^(?:lanner|device)\./;

/** Turns each line of a printing sketch into a record, until the session ends. */
export async function followLines(session: Session): Promise<void> {
  const { board, settings, ended } = session;
  const silent = new AbortController();
  const silence = settings.silenceMs ? setTimeout(() => silent.abort(), settings.silenceMs) : undefined;
  const onLine = (line: Line): void => {
    silence?.refresh();
    record(session, line);
  };
  // It is not taken off: lines that came just before a loss are still to be given out.
  board.on('line', onLine);
  if (!ended.aborted) await once(ended, 'abort', { signal: silent.signal }).catch(() => {});
  clearTimeout(silence);
  if (!ended.aborted)
    throw new BoardError('lost', `The board on ${board.info.port} is lost: it has stopped printing.`);
}

function record({ settings, journal, gaugeFor }: Session, line: Line): void {
  const { text, values, units } = line;
  const worthARecord: boolean[] = [];
  const attributes = Object.entries(values).map(([key, value]): [string, unknown] => {
    const name = RESERVED_NAME.test(key) ? `sketch.${key}` : key;
    const isNumber = typeof value === 'number' && Number.isFinite(value);
    const own = settings.pins?.find(({ pin }) => pin.toLowerCase() === name.toLowerCase());
    const gauge = isNumber && gaugeFor({ ...own, pin: name }, 'printed');
    if (!gauge) return [name, value];
    if (Object.hasOwn(units, key)) gauge.unit ??= units[key];
    const scaled = gauge.scaled(value) ?? value;
    worthARecord.push(gauge.take(scaled));
    return [gauge.label, scaled];
  });
  if (worthARecord.length > 0 && !worthARecord.includes(true)) return;
  journal.reading(text, Object.fromEntries(attributes), levelOf(line));
}
