/**
 * Makes one record of the lines of one event. A stack is told by its own lines. Beyond that, in a stream whose
 * events start with a time or a level, whatever does not start one belongs to the one before.
 */

import type { Entry } from '../fields/entry.ts';
import { SLOW_LOG } from '../text/slow-log.ts';
import { Draft, type Line } from './draft.ts';
import { ANY_NAME, FRAME, GO_FRAME, GO_FUNCTION, HEADLINE } from './stacks.ts';

interface Stream {
  /** The last line that started an event, if that is still open, and the records after it. */
  open: Draft[];
  /** Rises with each line that starts an event, and falls with each that belongs to none. */
  evidence: number;
}

/** One line with a time is enough to go by, and it takes two with a level alone. Old evidence counts only so far. */
const EVIDENCE = { time: 10, level: 2, needed: 3, least: -20, most: 100 };

/** More loose lines in a row than this are the program's ordinary output. */
const MAX_FOLLOWERS = 200;

/** The lines of an exception's message, between its name and its frames. */
const MAX_MESSAGE_LINES = 20;

/** A program writes an event all at once. A line whose wrapper is dated later than this is another matter. */
const SAME_WRITE_MS = 1000;

/** Records go out in the order of their first lines, so a stream that falls silent holds up this many at most. */
const MAX_WAITING = 1000;
const MAX_STREAMS = 10_000;

export class Grouper {
  readonly #emit: (entry: Entry) => void;
  readonly #streams = new Map<string, Stream>();
  readonly #waiting: { draft: Draft; stream: Stream }[] = [];
  #last: Stream | undefined;

  constructor(emit: (entry: Entry) => void) {
    this.#emit = emit;
  }

  add(line: Line): void {
    const stream = this.#streamOf(line);
    const { start } = line;
    if (!this.#continued(stream, line)) {
      if (start === 'time' || start === 'level') count(stream, EVIDENCE[start]);
      else if (start === 'message' && line.text && line.outer?.time) count(stream, EVIDENCE.time);
      if (start && !(start === 'message' && mayBeInStack(stream))) this.#close(stream);
      const draft = new Draft(line);
      this.#waiting.push({ draft, stream });
      if (stream.open.push(draft) > MAX_FOLLOWERS)
        release(stream, stream.open.splice(0, stream.open.length - MAX_MESSAGE_LINES));
    }
    if (this.#waiting.length > MAX_WAITING) this.#close(this.#waiting[0].stream);
    this.#emitClosed();
  }

  /** Gives out all that is held. */
  flush(): void {
    for (const { stream } of this.#waiting) this.#close(stream);
    this.#emitClosed();
  }

  #streamOf({ stream: name, outer, start }: Line): Stream {
    // Only the first line of a message has syslog's prefix.
    if (!outer && !start && this.#last) return this.#last;
    let stream = this.#streams.get(name);
    if (!stream) {
      if (this.#streams.size === MAX_STREAMS) this.#streams.clear();
      stream = { open: [], evidence: 0 };
      this.#streams.set(name, stream);
    }
    this.#last = stream;
    return stream;
  }

  #continued({ open }: Stream, line: Line): boolean {
    if (open.at(-1)?.takesAsMessage(line)) return true;
    const text = open.at(-1)?.continuationBy(line);
    if (text === undefined || !open[open.length - 1].hasRoomFor(text)) return false;
    if (!open[open.length - 1].hasFrames && FRAME.test(text)) gatherStack(open, text);
    open[open.length - 1].append(text, line.outer);
    return true;
  }

  #close(stream: Stream): void {
    const { open, evidence } = stream;
    let head: Draft | undefined;
    for (const draft of open) {
      if (draft.first.start) {
        draft.state = 'closed';
        head = open.length > 1 && takesFollowers(draft, evidence) ? draft : undefined;
      } else if (head && belongsTo(head, draft)) head.join(draft);
      else {
        release(stream, [draft]);
        head = undefined;
      }
    }
    open.length = 0;
  }

  #emitClosed(): void {
    const waiting = this.#waiting;
    let done = 0;
    for (; done < waiting.length && waiting[done].draft.state !== 'open'; done++)
      if (waiting[done].draft.state === 'closed') this.#emit(waiting[done].draft.entry);
    if (done === 1) waiting.shift();
    else if (done > 1) waiting.splice(0, done);
  }
}

function count(stream: Stream, change: number): void {
  stream.evidence = Math.max(EVIDENCE.least, Math.min(EVIDENCE.most, stream.evidence + change));
}

/** Each of these is a record by itself. */
function release(stream: Stream, drafts: Draft[]): void {
  for (const draft of drafts) draft.state = 'closed';
  count(stream, -drafts.length);
}

/** Where every line has a time or an id of its own, only a later frame can show that some of them are one stack. */
function mayBeInStack({ open }: Stream): boolean {
  const head = open[0];
  if (!head || open.length >= MAX_MESSAGE_LINES) return false;
  return head.first.start !== 'message' || head.hasFrames || ANY_NAME.test(head.first.text);
}

function takesFollowers({ first: { start, entry } }: Draft, evidence: number): boolean {
  if (entry.format === SLOW_LOG) return true;
  const isOpenEnded =
    start !== undefined && start !== 'whole' && !(start === 'message' && entry.format.startsWith('JSON'));
  return isOpenEnded && evidence >= EVIDENCE.needed;
}

function belongsTo(head: Draft, follower: Draft): boolean {
  const [begun, written] = [head.first.outer?.time?.ms, follower.first.outer?.time?.ms];
  if (begun !== undefined && written !== undefined && Math.abs(written - begun) >= SAME_WRITE_MS)
    return false;
  // JavaScript's loggers print an error on their own line. One that stands alone was not logged with this event.
  return head.hasRoomFor(String(follower.entry.body)) && (head.isSerious || !follower.isJavaScript);
}

/** The first frame shows that the lines above it were part of a stack: Go's function, or a message of several lines. */
function gatherStack(open: Draft[], frame: string): void {
  const last = open[open.length - 1];
  if (open.length < 2 || !isLoose(last.first)) return;
  const isFunction = GO_FRAME.test(frame) && GO_FUNCTION.test(last.first.text);
  const from = isFunction ? open.length - 2 : startOfException(open);
  for (const draft of open.splice(from + 1)) open[from].join(draft);
}

/** The nearest line that surely names an exception; else the nearest that may; else the last. */
function startOfException(open: Draft[]): number {
  const least = Math.max(
    open.length - MAX_MESSAGE_LINES,
    open.findLastIndex(({ hasFrames }) => hasFrames) + 1,
  );
  const nearest = (isStart: (line: Line) => boolean): number | undefined => {
    const index = open.findLastIndex(({ first }) => isStart(first));
    return index >= least ? index : undefined;
  };
  return (
    nearest(({ start, text }) => start === 'crash' || HEADLINE.test(text)) ??
    nearest((line) => isLoose(line) && ANY_NAME.test(line.text)) ??
    open.length - 1
  );
}

const isLoose = ({ start }: Line): boolean => start === undefined || start === 'message';
