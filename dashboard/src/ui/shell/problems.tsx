import type { StatusResponse } from '@lanner/protocol/api-types';
import { ask } from '../../api/client.ts';
import { type Asker, useLiveAnswer } from '../../api/use-live-answer.ts';
import { PROBLEMS_REST_MS } from '../../limits.ts';
import { readable } from '../text/readable.ts';

export const askStatus: Asker<StatusResponse> = (...request) => ask('status', ...request);

/** A notice for when the writer cannot store. A server that is away is the likelier cause, and has its own. */
export function WriterProblem({ problems }: { problems: StatusResponse['problems'] | undefined }) {
  if (!problems?.writer || problems.postgres || problems.nats) return null;
  return (
    <p className="failure">
      Records cannot be stored: {readable(problems.writer)}. They wait in the stream, and searches do not find
      them yet.
    </p>
  );
}

/** The same, for a page that has no other use for the status. */
export function LiveWriterProblem() {
  return <WriterProblem problems={useLiveAnswer(askStatus, {}, PROBLEMS_REST_MS).answer?.problems} />;
}
