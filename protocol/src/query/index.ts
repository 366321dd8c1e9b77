/** Reading and editing the text of a query, without judging it. */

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
