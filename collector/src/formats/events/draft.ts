import { type Entry, mergeFields, noFields } from '../fields/entry.ts';
import { stringifyJson } from '../fields/json.ts';
import { SEVERITY, severityOf } from '../fields/levels.ts';
import { CONSOLE } from '../text/console.ts';
import { MAX_LINE_LENGTH } from '../text/lines.ts';
import {
  ANY_NAME,
  BEFORE_MESSAGE,
  CHAIN,
  CONNECTIVE,
  FRAME,
  HEADLINE,
  JAVASCRIPT_FRAME,
  levelSaidBy,
  TRACEBACK,
} from './stacks.ts';

/** One line of a source, with every wrapper taken off. */
export interface Line {
  /** The record that it is by itself. */
  entry: Entry;
  /** What it adds to a record that it continues. */
  text: string;
  /** What its wrappers say of it. */
  outer: Entry | undefined;
  stream: string;
  /**
   * How it starts an event: with a `time`, a `level` alone, as a `crash`, or as a `whole` one. A `message` has only its
   * wrapper to say that it is one.
   */
  start: 'time' | 'level' | 'crash' | 'whole' | 'message' | undefined;
}

/** The .NET console indents its messages this far. */
const MESSAGE_INDENTATION = /^ {6}/;

/** A record that further lines may still join. */
export class Draft {
  readonly entry: Entry;
  readonly first: Line;
  hasFrames = false;
  isJavaScript = false;
  /** `joined` is part of an earlier record now. */
  state: 'open' | 'closed' | 'joined' = 'open';
  #last: string;
  /** The next line that is not indented is Python's exception, or the message of Rust's panic. */
  #awaitsMessage: boolean;
  #isDedented = false;

  constructor(line: Line) {
    this.entry = line.entry;
    this.first = line;
    this.#last = line.text;
    this.#awaitsMessage =
      line.start === 'crash' && (line.text.startsWith('Traceback (') || BEFORE_MESSAGE.test(line.text));
  }

  get isSerious(): boolean {
    const { severity, level = '' } = this.entry;
    return (severity ?? severityOf(level) ?? 0) >= SEVERITY.warn;
  }

  hasRoomFor(text: string): boolean {
    const { body } = this.entry;
    return typeof body === 'string' && body.length + text.length < MAX_LINE_LENGTH;
  }

  /** The text by which the line continues this record, if the two lines alone show that it does. */
  continuationBy({ text, start, entry }: Line): string | undefined {
    if (entry.format === CONSOLE && this.entry.format === CONSOLE && start) {
      // The SDK puts its prefix before each line of a stack.
      const row = String(entry.body);
      const isSameCall = entry.level === this.entry.level && entry.time?.ms === this.entry.time?.ms;
      if (isSameCall && (FRAME.test(row) || HEADLINE.test(row) || CONNECTIVE.test(row.trimStart())))
        return row;
      if (entry.time || entry.level !== 'INFO' || !FRAME.test(text)) return undefined;
    } else if (start === 'time' || start === 'whole')
      return this.first.start === 'crash' && CONNECTIVE.test(text) ? text : undefined;
    return this.#isContinuedBy(text, start) ? text : undefined;
  }

  append(text: string, outer?: Entry): void {
    const { entry } = this;
    if (outer) this.#keepAttributesOf(outer);
    if (text === '') return;
    this.#isDedented ||= entry.body === '';
    const added = this.#isDedented ? text.replace(MESSAGE_INDENTATION, '') : text;
    entry.body = entry.body === '' ? added : `${entry.body}\n${added}`;
    if (FRAME.test(text)) {
      this.hasFrames = true;
      this.isJavaScript ||= JAVASCRIPT_FRAME.test(text);
      if (!this.first.start || this.first.start === 'message')
        this.#raise(ANY_NAME.test(this.first.text) ? 'ERROR' : undefined);
    } else entry.level ??= levelSaidBy(text);
    if (text.startsWith('Traceback (')) this.#awaitsMessage = true;
    else if (!/^\s/.test(text)) this.#awaitsMessage = false;
    this.#last = text;
  }

  /** Where a format has the time on one line, and the level and the message on the next. */
  takesAsMessage({ start, entry }: Line): boolean {
    if (
      start !== 'level' ||
      this.first.start !== 'time' ||
      this.entry.body !== '' ||
      this.entry.level !== this.first.outer?.level
    )
      return false;
    Object.assign(this.entry, {
      level: entry.level,
      body: entry.body,
      attributes: mergeFields(this.entry.attributes, entry.attributes),
    });
    return true;
  }

  /** Takes in a later record of the same stream. */
  join(other: Draft): void {
    const { text, outer } = other.first;
    this.append(text, outer);
    for (const later of String(other.entry.body).split('\n').slice(text.split('\n').length))
      this.append(later);
    if (other.hasFrames) this.#keepAttributesOf(other.entry);
    if (other.isSerious) this.entry.level ??= other.entry.level;
    other.state = 'joined';
  }

  #isContinuedBy(text: string, start: Line['start']): boolean {
    if (TRACEBACK.test(text)) return CHAIN.test(this.#last) || (this.isSerious && !this.hasFrames);
    // Ruby prints an exception's cause as it does the exception.
    if (start === 'crash') return this.hasFrames && /^\s+from /.test(this.#last) && text.includes(':in ');
    if (FRAME.test(text)) return true;
    const own = this.first.start;
    const isInStack = this.hasFrames || own === 'crash';
    if (text === '') return isInStack;
    // A wrapper's messages may be indented just for looks, as the kernel's are.
    if (/^\s/.test(text) && start !== 'level')
      return (
        isInStack || this.#awaitsMessage || (own !== undefined && (start === undefined || own !== 'message'))
      );
    if ((this.#awaitsMessage && !/^[A-Z]{4}/.test(start ? text : '')) || (isInStack && CONNECTIVE.test(text)))
      return true;
    return (
      own !== undefined &&
      this.isSerious &&
      !this.hasFrames &&
      HEADLINE.test(text) &&
      !HEADLINE.test(this.#last)
    );
  }

  /** A wrapper's own level only says which of the program's outputs the line came from. */
  #raise(level: string | undefined): void {
    if (level && !this.isSerious) this.entry.level = level;
  }

  /** Each line of an export may have an id of its own. Those become a list. */
  #keepAttributesOf({ attributes = {} }: Entry): void {
    for (const [key, value] of Object.entries(attributes)) {
      const known = this.entry.attributes?.[key];
      if (value === undefined || value === known) continue;
      const values = known === undefined ? [] : [known].flat();
      const text = typeof value === 'object' && stringifyJson(value);
      if (values.some((each) => each === value || (text && stringifyJson(each) === text))) continue;
      this.entry.attributes = Object.assign(noFields(), this.entry.attributes, {
        [key]: known === undefined ? value : [...values, value],
      });
    }
  }
}
