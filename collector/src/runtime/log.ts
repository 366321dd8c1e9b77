/** Where the collector reports on itself. */
export interface Log {
  info(message: string): void;
  warn(message: string): void;
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}
