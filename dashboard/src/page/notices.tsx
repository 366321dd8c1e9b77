import type { FeedView } from '../feed/feed.ts';
import type { FeedState } from '../feed/use-feed.ts';
import { formatCount, formatRecords } from '../text/count.ts';

/** Says whenever the list is not the whole, current answer to the search. */
export function Notices({ state, view }: { state: FeedState; view: FeedView | undefined }) {
  const { delay, refusal, reload } = state;
  const { tailProblem, skipped = 0, unreadableBlocks = 0 } = view ?? {};
  const outage = delay ?? tailProblem;
  return (
    <div className="notices" role="status">
      {outage && <p>{outage}</p>}
      {refusal && refusal.position === undefined && <p className="failure">{refusal.message}</p>}
      {unreadableBlocks > 0 && (
        <p className="failure">
          Damaged blocks were left out of this answer: {formatCount(unreadableBlocks)}.
        </p>
      )}
      {skipped > 0 && (
        // The count changes many times a second, which is too often to be read aloud.
        <p aria-live="off">
          Skipped {formatRecords(skipped)} to keep up. All are stored.
          <button type="button" className="link" onClick={reload}>
            Reload the list
          </button>
        </p>
      )}
    </div>
  );
}
