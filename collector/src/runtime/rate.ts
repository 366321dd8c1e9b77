const WINDOW_SECONDS = 5;

/** How many of something there were a second, over the last few whole seconds. */
export class Rate {
  readonly #counts = new Map<number, number>();

  add(count: number): void {
    const now = currentSecond();
    this.#counts.set(now, (this.#counts.get(now) ?? 0) + count);
    for (const second of this.#counts.keys()) {
      if (second >= now - WINDOW_SECONDS) break;
      this.#counts.delete(second);
    }
  }

  get perSecond(): number {
    const now = currentSecond();
    let total = 0;
    for (let second = now - WINDOW_SECONDS; second < now; second++) total += this.#counts.get(second) ?? 0;
    return total / WINDOW_SECONDS;
  }
}

function currentSecond(): number {
  return Math.floor(performance.now() / 1000);
}
