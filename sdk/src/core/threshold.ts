/** Counts changes of any level, so that a logger can tell in one comparison that its own still holds. */
let changes = 0;

/** The lowest severity that a logger takes. One that has none of its own follows its parent's. */
export class Threshold {
  readonly #parent: Threshold | undefined;
  #isOwn: boolean;
  #severity: number;
  #checkedAt = changes;

  constructor(source: number | Threshold) {
    const isOwn = typeof source === 'number';
    this.#isOwn = isOwn;
    this.#parent = isOwn ? undefined : source;
    this.#severity = isOwn ? source : source.severity;
  }

  get severity(): number {
    if (this.#checkedAt !== changes) this.#inherit();
    return this.#severity;
  }

  set severity(severity: number) {
    this.#isOwn = true;
    this.#severity = severity;
    changes++;
  }

  #inherit(): void {
    let source: Threshold = this;
    while (!source.#isOwn && source.#parent) source = source.#parent;
    this.#severity = source.#severity;
    this.#checkedAt = changes;
  }
}
