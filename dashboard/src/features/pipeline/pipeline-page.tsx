'use client';

import type { StatusResponse } from '@lanner/protocol/api-types';
import { useLiveAnswer } from '../../api/use-live-answer.ts';
import { STATUS_REST_MS } from '../../limits.ts';
import { TopBar } from '../../ui/nav/top-bar.tsx';
import { LiveSign } from '../../ui/shell/live-switch.tsx';
import { Notices } from '../../ui/shell/notices.tsx';
import { askStatus, WriterProblem } from '../../ui/shell/problems.tsx';
import { formatAmount } from '../../ui/text/count.ts';
import { lossesIn } from './causes.ts';
import { Stages } from './stages.tsx';
import { Targets } from './targets.tsx';
import '../../ui/shell/progress-bar.css';
import './pipeline.css';
import './targets.css';

export function PipelinePage() {
  const { answer: status, delay, refusal } = useLiveAnswer(askStatus, {}, STATUS_REST_MS);
  const problem = delay ?? refusal?.message;
  const { postgres, nats } = status?.problems ?? {};
  return (
    <>
      <TopBar page="pipeline">{(status || problem) && <LiveSign isLost={problem !== undefined} />}</TopBar>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, and may hold nothing else to focus. */}
      <main className="pipeline" tabIndex={0}>
        <Notices delay={delay} refusal={refusal}>
          {nats && <p className="failure">NATS cannot be used: {nats}. Senders are told to retry.</p>}
          {postgres && (
            <p className="failure">Postgres cannot be used: {postgres}. New records wait in the stream.</p>
          )}
          <WriterProblem problems={status?.problems} />
        </Notices>
        {status && (
          <div className="pipeline-parts">
            {(['logs', 'traces', 'metrics'] as const).map((signal) => {
              const store = status.signals[signal];
              return store && <Stages key={signal} status={status} signal={signal} store={store} />;
            })}
            <Targets targets={status.targets} />
            <Losses status={status} />
          </div>
        )}
      </main>
    </>
  );
}

function Losses({ status }: { status: StatusResponse }) {
  const losses = lossesIn(status);
  return (
    <section aria-labelledby="losses">
      <h2 id="losses" className="part-heading">
        Refusals and drops
      </h2>
      {losses.length === 0 ? (
        <p className="remark">Nothing has been refused or dropped.</p>
      ) : (
        <table className="losses">
          <thead>
            <tr>
              <th scope="col">Where</th>
              <th scope="col">Cause</th>
              <th scope="col">How many</th>
              <th scope="col">Meaning</th>
            </tr>
          </thead>
          <tbody>
            {losses.map(({ where, cause, count, unit, meaning, isRetried }) => (
              <tr key={`${where} ${unit} ${cause}`}>
                <td>{where}</td>
                <td>
                  <code>{cause}</code>
                </td>
                <td data-bad={!isRetried}>{formatAmount(count, unit)}</td>
                <td>
                  {meaning}
                  {isRetried && ' The senders were told to retry.'}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </section>
  );
}
