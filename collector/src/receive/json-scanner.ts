import { ByteWriter, MalformedError, TWO_32 } from '@lanner/protocol/protobuf';

const code = (character: string): number => character.charCodeAt(0);

export const OPEN_OBJECT = code('{');
export const CLOSE_OBJECT = code('}');
export const OPEN_ARRAY = code('[');
export const CLOSE_ARRAY = code(']');
export const QUOTE = code('"');
const COMMA = code(',');
const COLON = code(':');
const ZERO = code('0');
const NINE = code('9');
const BACKSLASH = code('\\');

/** With the bare NaN and Infinity that Python writes. */
const LITERAL = /^(?:true|false|null|NaN|-?Infinity|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;
const IN_LITERAL = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[\w.+-]/.test(String.fromCharCode(byte))),
);

/**
 * Reads JSON tokens straight from bytes. `JSON.parse` would round 64-bit integers, and would need gigabytes
 * for the objects of a large request.
 */
export class JsonScanner {
  readonly bytes: Buffer;
  pos = 0;
  /** The last string (without its quotes) or literal. */
  start = 0;
  end = 0;
  /** Whether the last string has escapes, so that its bytes are not its text. */
  escaped = false;
  /** The two unsigned halves of the number that `acceptDigits` last took. */
  low = 0;
  high = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) this.pos = 3;
  }

  /** The next byte that is not white space, or -1 at the end. */
  peek(): number {
    const { bytes } = this;
    for (; this.pos < bytes.length; this.pos++) {
      const byte = bytes[this.pos];
      if (byte !== 0x20 && byte !== 0x0a && byte !== 0x0d && byte !== 0x09) return byte;
    }
    return -1;
  }

  /** Enters an object or array, and says whether it has a first member. */
  enter(open: number, close: number): boolean {
    if (!this.#accept(open)) throw this.unexpected(open === OPEN_OBJECT ? 'an object' : 'an array');
    return !this.#accept(close);
  }

  /** Moves past a member's comma and returns true, or past `close` and returns false. */
  more(close: number): boolean {
    if (this.#accept(COMMA)) return true;
    if (this.#accept(close)) return false;
    throw this.unexpected(`"," or "${String.fromCharCode(close)}"`);
  }

  key(): void {
    this.string();
    if (!this.#accept(COLON)) throw this.unexpected('":"');
  }

  string(): void {
    if (!this.#accept(QUOTE)) throw this.unexpected('a string');
    const { bytes } = this;
    let at = this.pos;
    this.start = at;
    this.escaped = false;
    for (; at < bytes.length && bytes[at] !== QUOTE && bytes[at] >= 0x20; at++) {
      if (bytes[at] !== BACKSLASH) continue;
      this.escaped = true;
      at++;
    }
    this.pos = Math.min(at, bytes.length);
    if (bytes[at] !== QUOTE) throw this.unexpected("the string's closing quote");
    this.end = this.pos++;
  }

  /** Reads a number, `true`, `false` or `null`, and returns it as written. */
  literal(expected = 'a value'): string {
    this.peek();
    const { bytes, pos: start } = this;
    let end = start;
    while (end < bytes.length && IN_LITERAL[bytes[end]]) end++;
    const text = bytes.toString('latin1', start, end);
    if (!LITERAL.test(text)) throw this.unexpected(expected);
    this.start = start;
    this.end = this.pos = end;
    return text;
  }

  /**
   * Reads a whole number of up to `maxDigits` plain digits, quoted or not, into `low` and `high`. Nearly all numbers
   * are such, and need no string or BigInt this way. At anything else it returns false and stays where it is.
   */
  acceptDigits(maxDigits: number): boolean {
    const isQuoted = this.peek() === QUOTE;
    const { bytes } = this;
    const start = this.pos + Number(isQuoted);
    let [at, low, high] = [start, 0, 0];
    for (; at - start < maxDigits && bytes[at] >= ZERO && bytes[at] <= NINE; at++) {
      low = low * 10 + bytes[at] - ZERO;
      high = high * 10 + Math.floor(low / TWO_32);
      low >>>= 0;
    }
    const hasEnded = isQuoted ? bytes[at] === QUOTE : !IN_LITERAL[bytes[at]];
    if (!hasEnded || at === start || (bytes[start] === ZERO && at > start + 1)) return false;
    this.low = low;
    this.high = high;
    this.pos = at + Number(isQuoted);
    return true;
  }

  /** The last string's text. */
  text(): string {
    if (!this.escaped) return this.bytes.toString('utf8', this.start, this.end);
    try {
      return String(JSON.parse(this.bytes.toString('utf8', this.start - 1, this.end + 1)));
    } catch {
      throw new MalformedError(`the string at byte ${this.start - 1} has an invalid escape`);
    }
  }

  acceptNull(): boolean {
    return this.peek() === code('n') && this.literal() === 'null';
  }

  /** Moves past any value. It keeps its own stack, because no depth may overflow the real one. */
  skipValue(): void {
    const closers = new ByteWriter(16);
    do {
      const first = this.peek();
      const close = first === OPEN_OBJECT ? CLOSE_OBJECT : CLOSE_ARRAY;
      if (first === QUOTE) this.string();
      else if (first !== OPEN_OBJECT && first !== OPEN_ARRAY) this.literal();
      else if (this.enter(first, close)) {
        closers.byte(close);
        if (close === CLOSE_OBJECT) this.key();
        continue;
      }
      while (closers.length > 0 && !this.more(closers.bytes[closers.length - 1])) closers.length--;
      if (closers.length > 0 && closers.bytes[closers.length - 1] === CLOSE_OBJECT) this.key();
    } while (closers.length > 0);
  }

  unexpected(expected: string, at: number = this.pos): MalformedError {
    const found =
      at < this.bytes.length ? JSON.stringify(this.bytes.toString('utf8', at, at + 24)) : 'the end';
    return new MalformedError(`expected ${expected} at byte ${at}, but found ${found}`);
  }

  #accept(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.pos++;
    return true;
  }
}
