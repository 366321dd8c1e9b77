import { fold } from '../block/words.ts';
import { type Pattern, QueryError } from './syntax.ts';

/** A piece of the query with its place, for error messages. */
export interface Token {
  text: string;
  position: number;
}

/** A cursor over the text of a query, which knows its words, quotes and parentheses. */
export class QueryText {
  readonly #text: string;
  position = 0;
  /** Parentheses opened inside a word, as in `init(a, b)`. They and their partners are text. */
  #openInWords = 0;

  constructor(text: string) {
    this.#text = text;
  }

  /** Skips white space, and returns the next character or '' at the end. */
  peek(): string {
    this.accept(/\s+/y);
    return this.#text.charAt(this.position);
  }

  /** The expression must be sticky. */
  sees(expression: RegExp): RegExpExecArray | null {
    expression.lastIndex = this.position;
    return expression.exec(this.#text);
  }

  accept(expression: RegExp): RegExpExecArray | null {
    const match = this.sees(expression);
    if (match) this.position += match[0].length;
    return match;
  }

  /** Whether a group or the query ends here. */
  atEnd(): boolean {
    const next = this.peek();
    return next === '' || (next === ')' && this.#openInWords === 0);
  }

  word(): Token {
    const text = this.#text;
    const { position } = this;
    for (; this.position < text.length && !/\s/.test(text[this.position]); this.position++) {
      if (text[this.position] === '(') this.#openInWords++;
      if (text[this.position] !== ')') continue;
      if (this.#openInWords === 0) break;
      this.#openInWords--;
    }
    return { text: text.slice(position, this.position), position };
  }

  /** Quoted texts with wildcards between or around them, as in `"took "*" ms"`, if those stand here. */
  quotedWithWildcards(): Pattern | undefined {
    if (!this.sees(/\*+"(?:[^"\\]|\\.)*"|"(?:[^"\\]|\\.)*"\*/sy)) return undefined;
    const pattern = [this.sees(/"/y) ? fold(this.quoted().text) : ''];
    while (this.accept(/\*+/y)) pattern.push(this.sees(/"/y) ? fold(this.quoted().text) : '');
    return pattern;
  }

  /** Only `\"` and `\\` are escapes, so that a Windows path can be pasted between quotes. */
  quoted(): Token {
    const { position } = this;
    const match = this.accept(/"((?:[^"\\]|\\.)*)"/sy);
    if (!match) throw new QueryError('This quote is never closed. Add a " after the text.', position);
    return { text: match[1].replace(/\\(["\\])/g, '$1'), position };
  }
}
