import type { Fields, TextReader } from '../fields/entry.ts';
import { parseObject } from '../fields/json.ts';

interface ObjectReader extends TextReader {
  takeObject(object: Fields, text: string): void;
}

/** One object is held whole. JSON's parser needs several times its size. */
const MAX_OBJECT_LENGTH = 256 * 1024 * 1024;

/** An array of objects, an object laid out over several lines, OTLP, objects with nothing between them, or one whose line is very long. */
const STARTS_DOCUMENT =
  /^\s*(?:\[\s*\{\s*"|\{[ \t]*[\r\n]\s*"|\{\s*"resource_?(?:[Ll]ogs|[Ss]pans|[Mm]etrics)"|\{"[^\r\n]*?\}\{"|\{\s?"[^\r\n]{60000})/;

export const isDocument = (sample: string): boolean => STARTS_DOCUMENT.test(sample);

/** Finds JSON objects however they are laid out. What stands between them, or is no JSON after all, is kept as text. */
export class DocumentReader implements TextReader {
  readonly #lines: ObjectReader;
  #pieces: string[] = [];
  #length = 0;
  #depth = 0;
  #isInString = false;
  #skipsOne = false;

  constructor(lines: ObjectReader) {
    this.#lines = lines;
  }

  push(text: string): void {
    const signs = /[{}"\\\n]/g;
    let start = 0;
    signs.lastIndex = Number(this.#skipsOne);
    if (text !== '') this.#skipsOne = false;
    for (let found = signs.exec(text); found; found = signs.exec(text)) {
      const [sign] = found;
      if (this.#depth === 0) {
        if (sign !== '{') continue;
        this.#flush(text.slice(start, found.index));
        start = found.index;
        this.#depth = 1;
      } else if (this.#isInString) {
        if (sign === '\\') this.#skipsOne = ++signs.lastIndex > text.length;
        else if (sign === '"') this.#isInString = false;
        // No string goes on over a line's end, so this object was cut short.
        else if (sign === '\n') [this.#depth, this.#isInString] = [0, false];
      } else if (sign === '"') this.#isInString = true;
      else if (sign === '{') this.#depth++;
      else if (sign === '}' && --this.#depth === 0) {
        this.#flush(text.slice(start, signs.lastIndex));
        start = signs.lastIndex;
      }
    }
    this.#pieces.push(text.slice(start));
    this.#length += text.length - start;
    if (this.#length > (this.#depth > 0 ? MAX_OBJECT_LENGTH : text.length)) {
      this.#flush('');
      [this.#depth, this.#isInString] = [0, false];
    }
  }

  rest(): void {
    this.#lines.rest();
  }

  end(): void {
    this.#flush('');
    this.#lines.end();
  }

  #flush(last: string): void {
    const text = this.#pieces.join('') + last;
    this.#pieces = [];
    this.#length = 0;
    const object = parseObject(text);
    if (object) this.#lines.takeObject(object, text);
    else if (/[^\s,[\]]/.test(text)) this.#lines.push(`${text}\n`);
  }
}
