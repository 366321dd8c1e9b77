import type { ScanReport } from '@lanner/collector/api-types';
import type { Answered } from '../api/use-live-answer.ts';
import { formatCount } from '../text/count.ts';
import { readable } from '../text/readable.ts';
import './answer-notices.css';

/** Says whenever what is shown is not the whole, current answer. A search box marks a wrong query itself. */
export function AnswerNotices({ answered: { answer, delay, refusal } }: { answered: Answered<ScanReport> }) {
  const damaged = answer?.unreadableBlocks ?? 0;
  return (
    <div className="answer-notices" role="status">
      {delay && <p>{delay}</p>}
      {refusal && refusal.position === undefined && <p className="failure">{readable(refusal.message)}</p>}
      {damaged > 0 && (
        <p className="failure">Damaged blocks were left out of this answer: {formatCount(damaged)}.</p>
      )}
    </div>
  );
}
