import { type Entry, type Moment, TEXT, type TextReader } from '../entry.ts';
import { severityOf } from '../levels.ts';
import { cleaned, LineCutter, MAX_LINE_LENGTH } from '../lines.ts';
import type { Calendar } from '../time/calendar.ts';
import { momentOf } from '../time/stamps.ts';
import { accessEntry } from './access-log.ts';
import { CONSOLE, ConsoleFormat } from './console.ts';
import { isObject, isOtlp, type JsonObject, jsonEntry, parseJson } from './json.ts';
import { logfmtEntry } from './logfmt.ts';
import { PLAIN, plainEntry } from './plain.ts';
import { continues, isStackRow } from './stack.ts';
import { prioritizedEntry } from './syslog.ts';

/** Where a reader's records go. */
export interface Records {
  add(entry: Entry): void;
  /** A whole OTLP/JSON request, as text and as parsed. */
  addOtlp(text: string, request: JsonObject): void;
}

/** What a container's runtime knows of a line that it has wrapped. */
interface Wrapping {
  format: string;
  time: Moment | undefined;
  attributes: JsonObject;
}

const CRI = /^(\d{4}-\S+) (stdout|stderr) ([FP])(?: (.*))?$/;

const TRACE_ID = /\b(?:trace[_.-]?id|traceparent)["']?[=: ]+["']?(?:00-)?([\da-f]{32})(?:-([\da-f]{16}))?\b/i;
const SPAN_ID = /\bspan[_.-]?id["']?[=: ]+["']?([\da-f]{16})\b/i;

/** Reads lines of any of the formats, each by itself, so that a file or a program may mix them. */
export class LineReader implements TextReader {
  readonly #records: Records;
  readonly #calendar: Calendar;
  readonly #console: ConsoleFormat;
  readonly #cutter = new LineCutter((line) => this.#takeLine(line));
  /** Held back, because a stack may follow. */
  #held: Entry | undefined;
  #lastLine: string | undefined;
  #lastFormat = TEXT;
  /** A runtime cuts a long line into several entries. By stream. */
  readonly #unfinished = new Map<string, { text: string; wrapping: Wrapping }>();

  constructor(records: Records, calendar: Calendar) {
    this.#records = records;
    this.#calendar = calendar;
    this.#console = new ConsoleFormat(calendar);
  }

  push(text: string): void {
    this.#cutter.push(text);
  }

  rest(): void {
    const entry = this.#held;
    this.#held = undefined;
    this.#lastLine = undefined;
    if (!entry) return;
    if (!entry.traceId && typeof entry.body === 'string' && /race/i.test(entry.body)) {
      const [, traceId, spanId] = TRACE_ID.exec(entry.body) ?? [];
      if (traceId) Object.assign(entry, { traceId, spanId: spanId ?? SPAN_ID.exec(entry.body)?.[1] });
    }
    this.#records.add(entry);
  }

  end(): void {
    this.#cutter.end();
    for (const { text, wrapping } of this.#unfinished.values()) this.#takeLine(cleaned(text), wrapping);
    this.rest();
  }

  #takeLine(written: string, wrapping?: Wrapping): void {
    const line = written.trimEnd();
    if (line === '') return;
    const object = line[0] === '{' && line.endsWith('}') ? parseJson(line) : undefined;
    if (isObject(object)) this.takeObject(object, line, wrapping);
    else if (wrapping || !this.#tookWrapped(written)) this.#takeText(line, wrapping);
  }

  takeObject(object: JsonObject, text: string, wrapping?: Wrapping): void {
    const { log, stream, time } = object;
    if (typeof log === 'string' && typeof stream === 'string' && !wrapping) {
      const { log: _log, stream: _stream, time: _time, ...others } = object;
      this.#unwrap('Docker', log, log.endsWith('\n') || log.length < 16_000, stream, time, others);
    } else if (isOtlp(object)) {
      this.rest();
      this.#records.addOtlp(text, object);
    } else {
      const entry = jsonEntry(object, this.#calendar);
      if (typeof entry.body === 'string' && text.includes('\\u001')) entry.body = cleaned(entry.body);
      if (entry.level && text.includes('\\u001')) entry.level = cleaned(entry.level);
      entry.body ??= entry.level || entry.time ? '' : text;
      this.#hold(entry, wrapping);
    }
  }

  /** It takes the line untrimmed, because a piece may end in a space. */
  #tookWrapped(line: string): boolean {
    const [, time, stream, flag, text = ''] = (line.includes(' std') && CRI.exec(line)) || [];
    if (time) this.#unwrap('CRI', text, flag === 'F', stream, time, {});
    return time !== undefined;
  }

  #unwrap(
    format: string,
    piece: string,
    isWhole: boolean,
    stream: string,
    time: unknown,
    others: JsonObject,
  ): void {
    const text = (this.#unfinished.get(stream)?.text ?? '') + piece;
    this.#unfinished.delete(stream);
    const wrapping = {
      format,
      time: momentOf(time, this.#calendar),
      attributes: { 'log.iostream': stream, ...others },
    };
    if (isWhole || text.length > MAX_LINE_LENGTH) this.#takeLine(cleaned(text), wrapping);
    else this.#unfinished.set(stream, { text, wrapping });
  }

  #takeText(line: string, wrapping: Wrapping | undefined): void {
    const calendar = this.#calendar;
    const held = this.#held;
    const isConsole = this.#lastFormat === CONSOLE || !held;
    // An access log comes first: it is told by one search, and the others take long to rule its lines out.
    const known = accessEntry(line, calendar) ?? this.#console.read(line, isConsole && !isStackRow(line));
    if (known === null) return;
    const entry =
      known ?? plainEntry(line, calendar) ?? prioritizedEntry(line, calendar) ?? logfmtEntry(line, calendar);
    const addition = held && this.#additionTo(held, line, entry);
    if (held && addition !== undefined) {
      held.body = `${held.body}\n${addition}`;
      this.#lastLine = addition;
    } else this.#hold(entry ?? { format: TEXT, body: line }, wrapping);
  }

  /** The text by which this line continues the record, if it does. */
  #additionTo(held: Entry, line: string, entry: Entry | undefined): string | undefined {
    if (typeof held.body !== 'string' || held.body.length + line.length > MAX_LINE_LENGTH) return undefined;
    if (entry?.time || (entry?.format === CONSOLE && entry.level !== 'INFO')) {
      const isSameCall =
        entry.format === CONSOLE && entry.level === held.level && entry.time?.ms === held.time?.ms;
      return isSameCall && isStackRow(String(entry.body)) ? String(entry.body) : undefined;
    }
    if (entry && (entry.format !== PLAIN || !isStackRow(line))) return undefined;
    const severity = held.level === undefined ? undefined : severityOf(held.level);
    const isUnderstood = this.#lastFormat !== TEXT;
    return continues(line, { isUnderstood, lastLine: this.#lastLine, severity }) ? line : undefined;
  }

  #hold(entry: Entry, wrapping: Wrapping | undefined): void {
    this.rest();
    this.#lastFormat = entry.format;
    // The runtime's time has a zone and a year, which the line's own may lack.
    this.#held = wrapping
      ? {
          ...entry,
          ...wrapping,
          time: entry.format.startsWith('JSON')
            ? (entry.time ?? wrapping.time)
            : (wrapping.time ?? entry.time),
          attributes: { ...entry.attributes, ...wrapping.attributes },
        }
      : entry;
  }
}
