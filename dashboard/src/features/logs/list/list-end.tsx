import { navigate } from '../../../ui/query/address.ts';
import { formatRecords } from '../../../ui/text/count.ts';
import { justAfter } from '../../../ui/text/time.ts';
import type { FeedView } from '../feed/feed.ts';

/** What follows the last row. */
export function ListEnd({ view, onLoad }: { view: FeedView; onLoad(): void }) {
  const { records, older, pageProblem } = view;
  const continueHere = () => navigate({ until: justAfter(records[records.length - 1].time) });
  return (
    <p className="list-end">
      {older === 'none' && 'No older records'}
      {older === 'loading' && (pageProblem ?? 'Loading older records…')}
      {older === 'failed' && pageProblem}
      {(older === 'more' || older === 'failed') && (
        <button type="button" className="link" onClick={onLoad}>
          Load older records
        </button>
      )}
      {older === 'full' && (
        <>
          The list is full at {formatRecords(records.length)}.
          <button type="button" className="link" onClick={continueHere}>
            Continue from here
          </button>
        </>
      )}
    </p>
  );
}
