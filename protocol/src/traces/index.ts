/** A trace as the dashboard and the terminal both show it. It also runs in browsers. */

export { type Conversation, conversationOf } from './conversation.ts';
export { formatElapsed, msBetween } from './elapsed.ts';
export {
  type Folding,
  type GroupRow,
  groupKeyOf,
  type LogRow,
  nodesOf,
  type Row,
  rowsOf,
  type SpanRow,
} from './rows.ts';
export { failureOf, IS_REQUEST, type Meaning, meaningOf } from './semantics.ts';
export { buildTree, type SpanNode, type TraceTree, WARNINGS } from './tree.ts';
