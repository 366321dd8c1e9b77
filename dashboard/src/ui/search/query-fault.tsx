import { readable } from '../text/readable.ts';

/** Characters shown on each side of the fault, so that it is in view in a query of any length. */
const CONTEXT = 40;

interface Props {
  query: string;
  position: number;
  message: string;
}

export function QueryFault({ query, position, message }: Props) {
  const start = Math.max(0, position - CONTEXT);
  // A fault at the very end is marked on a space.
  const [marked = ' ', ...after] = query.slice(position, position + CONTEXT);
  return (
    <div className="query-fault" role="alert">
      <code>
        {start > 0 && '…'}
        {readable(query.slice(start, position))}
        <mark>{readable(marked)}</mark>
        {readable(after.join(''))}
        {query.length > position + CONTEXT && '…'}
      </code>
      <span>{readable(message)}</span>
    </div>
  );
}
