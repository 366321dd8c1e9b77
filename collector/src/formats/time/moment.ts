/** What a time did not say, as bits. */
export const ASSUMED = { zone: 1, year: 2, date: 4 } as const;

/** A moment, as milliseconds since 1970 and the nanoseconds within the last of them. */
export interface Moment {
  ms: number;
  ns: number;
  assumed?: number;
}
