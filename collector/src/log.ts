/** Where the collector reports on itself. */
export interface Log {
  info(message: string): void;
  warn(message: string): void;
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** Reports a lasting fault when it begins and when it ends, however often the work is retried in between. */
export class Outage {
  readonly #log: Log;
  readonly #recovered: string;
  #ongoing = false;

  constructor(log: Log, recovered: string) {
    this.#log = log;
    this.#recovered = recovered;
  }

  begin(message: string): void {
    if (!this.#ongoing) this.#log.warn(message);
    this.#ongoing = true;
  }

  end(): void {
    if (this.#ongoing) this.#log.info(this.#recovered);
    this.#ongoing = false;
  }
}
