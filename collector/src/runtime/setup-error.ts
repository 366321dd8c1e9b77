/** The collector cannot start as it is set up. The message says what to change; no stack trace is needed. */
export class SetupError extends Error {}
