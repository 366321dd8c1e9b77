import { Notices } from '../../../ui/shell/notices.tsx';
import { LiveWriterProblem } from '../../../ui/shell/problems.tsx';
import { formatRecords } from '../../../ui/text/count.ts';
import type { FeedView } from '../feed/feed.ts';
import type { FeedState } from '../feed/use-feed.ts';

export function FeedNotices({ state, view }: { state: FeedState; view: FeedView | undefined }) {
  const { delay, refusal, reload } = state;
  const { tailProblem, skipped = 0 } = view ?? {};
  return (
    <Notices answer={view} delay={delay ?? tailProblem} refusal={refusal}>
      <LiveWriterProblem />
      {skipped > 0 && (
        // The count changes many times a second, which is too often to be read aloud.
        <p aria-live="off">
          Skipped {formatRecords(skipped)} to keep up. All are stored.
          <button type="button" className="link" onClick={reload}>
            Reload the list
          </button>
        </p>
      )}
    </Notices>
  );
}
