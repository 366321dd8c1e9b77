/** Together these keep a cache near a megabyte, whatever it is given. */
const MAX_ENTRIES = 256;
const MAX_KEY_BYTES = 4096;

/** Remembers what a pure function makes of short byte strings. When it is full, it starts afresh. */
export class BytesCache<Result> {
  readonly #make: (bytes: Buffer) => Result;
  readonly #known = new Map<string, Result>();

  constructor(make: (bytes: Buffer) => Result) {
    this.#make = make;
  }

  get(bytes: Buffer): Result {
    if (bytes.length > MAX_KEY_BYTES) return this.#make(bytes);
    const key = bytes.toString('latin1');
    let result = this.#known.get(key);
    if (result === undefined) {
      if (this.#known.size === MAX_ENTRIES) this.#known.clear();
      result = this.#make(bytes);
      this.#known.set(key, result);
    }
    return result;
  }
}
