/** A setting or argument is wrong. The message names it and where it came from. */
export class UsageError extends Error {}
