import type { ScanReport } from '@lanner/protocol/api-types';
import type { ReactNode } from 'react';
import type { Refusal } from '../../api/client.ts';
import { formatCount } from '../text/count.ts';
import { readable } from '../text/readable.ts';
import './notices.css';

interface Props {
  answer?: ScanReport;
  /** Why a request is being retried, or a stream is not connected. */
  delay?: string;
  refusal?: Refusal;
  /** Further notices, a paragraph each. */
  children?: ReactNode;
}

/** Says whenever what is shown is not the whole, current answer. A search box marks a wrong query itself. */
export function Notices({ answer, delay, refusal, children }: Props) {
  const damaged = answer?.unreadableBlocks ?? 0;
  return (
    <div className="notices" role="status">
      {delay && <p>{delay}</p>}
      {refusal && refusal.position === undefined && <p className="failure">{readable(refusal.message)}</p>}
      {damaged > 0 && (
        <p className="failure">Damaged blocks were left out of this answer: {formatCount(damaged)}.</p>
      )}
      {children}
    </div>
  );
}
