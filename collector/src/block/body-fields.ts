/** The fields in a body that is JSON or logfmt text. The body itself is stored as it came. */

import { rankOfNumber } from '@lanner/protocol/otlp';
import { messageIn, severityIn, structureOf } from '../formats/structured-text.ts';
import { MAX_NESTING } from '../limits.ts';
import type { Attributes, Scalar, Value } from '../otlp/value.ts';

const SPACE = 0x20;
const EQUALS = 0x3d;
const BRACE = 0x7b;

/** Rules out ordinary text by its first word, without making a string of it: that must open an object or hold a `=`. */
export function mayBeStructured(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (at < end && bytes[at] <= SPACE) at++;
  for (; at < end && bytes[at] !== SPACE; at++) if (bytes[at] === BRACE || bytes[at] === EQUALS) return true;
  return false;
}

export class BodyFields {
  readonly #parsed: Record<string, unknown>;

  private constructor(parsed: Record<string, unknown>) {
    this.#parsed = parsed;
  }

  /** Undefined for any other text. */
  static of(bytes: Buffer, start = 0, end = bytes.length): BodyFields | undefined {
    const parsed = mayBeStructured(bytes, start, end) && structureOf(bytes.toString('utf8', start, end));
    return parsed ? new BodyFields(parsed) : undefined;
  }

  /** All the fields, or those with the wanted keys. */
  values(isWanted?: (key: string) => boolean): Attributes {
    return toAttributes(this.#parsed, 1, isWanted);
  }

  /** Visits the scalars of `values`, without making those. */
  eachScalar(visit: (scalar: Scalar) => void): void {
    const walk = (value: unknown, depth: number): void => {
      if (isScalar(value)) visit(value);
      else if (isNested(value, depth)) for (const item of Object.values(value)) walk(item, depth + 1);
    };
    walk(this.#parsed, 0);
  }

  get rank(): number | undefined {
    return rankOfNumber(severityIn(this.#parsed) ?? 0);
  }

  get message(): string | undefined {
    try {
      const message = messageIn(this.#parsed);
      return message && wellFormed(message);
    } catch (error) {
      // A template's values can be too deep to write out. That must not fail a whole page.
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  }
}

function isScalar(value: unknown): value is Scalar {
  return typeof value !== 'object' && value !== undefined;
}

/** What lies deeper than a sender could nest an attribute is left to the body's text. */
function isNested(value: unknown, depth: number): value is object {
  return typeof value === 'object' && value !== null && depth < MAX_NESTING;
}

function toAttributes(object: object, depth: number, isWanted?: (key: string) => boolean): Attributes {
  const attributes: Attributes = new Map();
  for (const key of Object.keys(object))
    if (!isWanted || isWanted(key)) attributes.set(wellFormed(key), toValue(Reflect.get(object, key), depth));
  return attributes;
}

function toValue(value: unknown, depth: number): Value {
  if (typeof value === 'string') return wellFormed(value);
  if (isScalar(value)) return value;
  if (!isNested(value, depth)) return null;
  return Array.isArray(value)
    ? value.map((item) => toValue(item, depth + 1))
    : toAttributes(value, depth + 1);
}

/** An escape can spell half a character, which strict readers of the API's JSON, such as Postgres, refuse. */
function wellFormed(text: string): string {
  return /[\ud800-\udfff]/.test(text) ? text.replace(/\p{Cs}/gu, '\ufffd') : text;
}
