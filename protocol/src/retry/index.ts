/** What an answer means, and when to try again. It also runs in browsers. */

export { backoffAfter } from './backoff.ts';
export { httpFailure, type Outcome, unreachable } from './outcome.ts';
