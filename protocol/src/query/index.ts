/** Reading and editing the text of a query and its times, without judging them. */

export {
  clausesOf,
  fieldIn,
  isBareName,
  isOperator,
  quoted,
  unquoted,
  type Wanted,
  wantedIn,
} from './clauses.ts';
export { fixedTime, parseAgoMs, parseDurationMs } from './duration.ts';
export {
  conditionsOf,
  nameInQuery,
  type Polarity,
  polarityOf,
  termFor,
  valueInQuery,
  withoutTerm,
  withTerm,
} from './term.ts';
