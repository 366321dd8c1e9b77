import type { Line } from './events/draft.ts';
import { Grouper } from './events/grouper.ts';
import { CRASH, levelSaidBy, TRACEBACK } from './events/stacks.ts';
import { type Entry, type Fields, type Layer, type Records, TEXT, type TextReader } from './fields/entry.ts';
import { parseObject } from './fields/json.ts';
import { addTraceIds, addTrailingFields } from './fields/trailing-fields.ts';
import { eventsIn } from './json/event-lists.ts';
import { isOtlp, jsonLayer, OWN_JSON } from './json/json-layer.ts';
import { Layers } from './layers.ts';
import { CONSOLE } from './text/console.ts';
import { ContainerFiles } from './text/container-files.ts';
import type { LinePattern } from './text/line-pattern.ts';
import { cleaned, LineCutter } from './text/lines.ts';
import { PLAIN } from './text/plain.ts';
import { finishSlowQuery, SLOW_LOG } from './text/slow-log.ts';
import type { Calendar } from './time/calendar.ts';
import { isAboutAnotherTime, within } from './wrapping.ts';

/** Real logs have three or four wrappers at most. This keeps a line of nothing but wrappers off the call stack. */
const MAX_DEPTH = 32;

/** Reads lines of any of the formats, each by itself, so that a file or a program may mix them. */
export class LineReader implements TextReader {
  readonly #records: Records;
  readonly #calendar: Calendar;
  readonly #layers: Layers;
  readonly #containerFiles: ContainerFiles;
  readonly #cutter = new LineCutter((line) => this.#read(line, undefined, 0));
  readonly #grouper = new Grouper((entry) => this.#finish(entry));

  constructor(records: Records, calendar: Calendar, pattern?: LinePattern) {
    this.#records = records;
    this.#calendar = calendar;
    this.#layers = new Layers(calendar, pattern);
    this.#containerFiles = new ContainerFiles(calendar);
  }

  /** Looks at a source's first lines before they are read. True if they are surely lines, and no table. */
  learn(lines: string[]): boolean {
    return this.#layers.learn(lines);
  }

  push(text: string): void {
    this.#cutter.push(text);
  }

  rest(): void {
    this.#grouper.flush();
  }

  end(): void {
    this.#cutter.end();
    for (const layer of this.#containerFiles.takeUnfinished()) this.takeLayer(layer);
    this.rest();
  }

  /** It takes the object over. `text` is how it was written, and the body of one that has no other. */
  takeObject(object: Fields, text: string, outer?: Layer, depth = 0): void {
    const piece = this.#containerFiles.readDocker(object);
    if (piece === null) return;
    if (piece) this.takeLayer(piece, outer, depth);
    else if (isOtlp(object) && !outer) {
      this.rest();
      this.#records.addOtlp(text, object);
    } else {
      const events = depth < MAX_DEPTH ? eventsIn(object) : undefined;
      if (events) for (const event of events) this.takeObject(event, '', outer, depth + 1);
      else this.#takeJson(object, text, outer, depth);
    }
  }

  /** Reads on into the layer's body, where that is somebody else's text. */
  takeLayer(layer: Layer, outer?: Layer, depth = 0): void {
    const { kind, body } = layer;
    const whole = outer ? within(outer, layer) : layer;
    const inner = typeof body === 'string' && depth < MAX_DEPTH ? body : undefined;
    if (inner !== undefined && (kind === 'prefix' || kind === 'message'))
      this.#read(cleaned(inner), whole, depth + 1);
    else {
      const object =
        inner?.startsWith('{"') && layer.format !== OWN_JSON ? parseObject(inner.trimEnd()) : undefined;
      if (inner && object) this.takeObject(object, inner, { ...whole, kind: 'message' }, depth + 1);
      else this.#add(whole, inner ?? '', outer, 'whole');
    }
  }

  #takeJson(object: Fields, text: string, outer: Layer | undefined, depth: number): void {
    const layer = jsonLayer(object, this.#calendar);
    if (typeof layer.body === 'string' && text.includes('\\u001') && layer.format !== OWN_JSON)
      layer.body = cleaned(layer.body);
    if (layer.body === undefined || layer.body === null) {
      layer.body = layer.level || layer.time ? '' : text;
      layer.kind = 'whole';
    }
    this.takeLayer(layer, outer, depth);
  }

  #read(written: string, outer: Layer | undefined, depth: number): void {
    const text = written.trimEnd();
    if (text === '') {
      // An export's event with an empty message still has its attributes.
      if (outer?.kind === 'message' || outer?.format.startsWith('JSON'))
        this.#add({ ...outer, body: '' }, '', outer, 'message');
      return;
    }
    const object = parseObject(text);
    if (object) {
      this.takeObject(object, text, outer, depth);
      return;
    }
    // Only a wrapper's text can have several lines. Its first says what it is.
    const firstEnd = outer ? text.indexOf('\n') : -1;
    const first = firstEnd < 0 ? text : text.slice(0, firstEnd).trimEnd();
    const piece = firstEnd < 0 ? this.#containerFiles.readCri(written) : undefined;
    const isCrash = piece === undefined && (CRASH.test(first) || TRACEBACK.test(first));
    const layer = piece === undefined && !isCrash ? this.#layers.read(first, outer) : piece;
    if (layer === null && firstEnd < 0) return;
    if (!layer || (outer && isAboutAnotherTime(outer, layer))) this.#takeText(text, first, outer, isCrash);
    else {
      if (firstEnd >= 0) layer.body = `${layer.body}${text.slice(firstEnd)}`;
      if (layer.kind !== 'event') this.takeLayer(layer, outer, depth);
      else this.#takeEvent(layer, text, outer, depth);
    }
  }

  #takeEvent(layer: Layer, text: string, outer: Layer | undefined, depth: number): void {
    const body = String(layer.body);
    if (body.startsWith('{"') && parseObject(body)) {
      this.takeLayer(layer, outer, depth);
      return;
    }
    if (layer.format !== CONSOLE) addTrailingFields(layer, outer ? body.split('\n', 1)[0] : body);
    this.#add(outer ? within(outer, layer) : layer, text, outer, layer.time ? 'time' : 'level');
  }

  #takeText(text: string, first: string, outer: Layer | undefined, isCrash: boolean): void {
    const layer: Layer = {
      kind: 'event',
      format: TEXT,
      body: outer?.format === PLAIN ? text.trimStart() : text,
      level: isCrash ? 'ERROR' : levelSaidBy(text),
    };
    if (!isCrash) addTrailingFields(layer, first);
    const start = (isCrash && 'crash') || (outer?.kind === 'message' ? 'message' : undefined);
    this.#add(outer ? within(outer, layer) : layer, text, outer, start);
  }

  #add(entry: Layer, text: string, outer: Layer | undefined, start: Line['start']): void {
    this.#grouper.add({ entry, text, outer, start, stream: entry.stream ?? '' });
  }

  #finish(entry: Entry): void {
    if (entry.format === SLOW_LOG) finishSlowQuery(entry);
    if (typeof entry.body === 'string') addTraceIds(entry, entry.body);
    this.#records.add(entry);
  }
}
