import type { TargetStatus } from '@lanner/protocol/api-types';
import { Fragment } from 'react';
import { CopyAction } from '../../ui/shell/copy-action.tsx';
import { formatAmount, formatCount } from '../../ui/text/count.ts';
import { formatSecond, useZone } from '../../ui/text/time.ts';
import { UNITS } from './causes.ts';
import { Fill } from './figures.tsx';
import { formatLag, formatRate } from './formats.ts';

const COMMAND = 'lanner up --forward https://otlp.example';

const STATES: Record<TargetStatus['state'], { label: string; advice?: string }> = {
  ok: { label: 'OK' },
  retrying: { label: 'Retrying', advice: 'Lanner keeps trying, and the backlog waits.' },
  held: { label: 'Held', advice: "The backlog waits. Check the target's URL, headers and signals." },
  stopped: { label: 'Stopped', advice: 'No running process has this target and the forward role.' },
};

export function Targets({ targets }: { targets: TargetStatus[] | null }) {
  const names = [...new Set(targets?.map(({ name }) => name))];
  return (
    <section aria-labelledby="targets">
      <h2 id="targets" className="part-heading">
        Forwarding
      </h2>
      {!targets && <p className="remark">The targets cannot be seen while NATS is away.</p>}
      {targets?.length === 0 && (
        <div className="no-targets">
          <p className="remark">
            There is no target. To pass logs, traces and metrics on to another OpenTelemetry backend:
          </p>
          <code>{COMMAND}</code>
          <CopyAction label="Copy the command" text={() => COMMAND} />
        </div>
      )}
      {names.map((name) => (
        <Target key={name} signals={targets?.filter((target) => target.name === name) ?? []} />
      ))}
    </section>
  );
}

function Target({ signals }: { signals: TargetStatus[] }) {
  const [{ name, url, protocol }] = signals;
  return (
    <article className="target" aria-label={name}>
      <header>
        <h3>{name}</h3>
        <code>{url}</code>
        <span>{protocol}</span>
      </header>
      <table>
        <thead>
          <tr>
            {['Signal', 'State', 'Rate', 'Sent', 'Dropped', 'Lag', 'Backlog', 'Room used'].map((heading) => (
              <th key={heading} scope="col">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {signals.map((target) => (
            <Fragment key={target.signal}>
              <SignalRow target={target} />
              <Trouble target={target} />
            </Fragment>
          ))}
        </tbody>
      </table>
    </article>
  );
}

function SignalRow({ target }: { target: TargetStatus }) {
  const { name, signal, state, backlog, filtered } = target;
  const dropped = Object.values(target.dropped).reduce((sum, count) => sum + count, 0);
  return (
    <tr>
      <th scope="row">{signal}</th>
      <td>
        <span className="target-state" data-state={state}>
          {STATES[state].label}
        </span>
      </td>
      <td data-label="Rate">{formatRate(target.sentPerSecond)}/s</td>
      <td data-label="Sent">
        {formatCount(target.sent)}
        {filtered > 0 && <small>{formatCount(filtered)} filtered out</small>}
      </td>
      <td data-label="Dropped" data-bad={dropped > 0}>
        {formatCount(dropped)}
      </td>
      <td data-label="Lag">{formatLag(target.lagSeconds)}</td>
      <td data-label="Backlog">{formatAmount(backlog.records, UNITS[signal])}</td>
      <td>
        <Fill label={`Room used by the backlog of ${signal} for ${name}`} {...backlog} />
      </td>
    </tr>
  );
}

function Trouble({ target: { state, lastError } }: { target: TargetStatus }) {
  const zone = useZone();
  const { advice } = STATES[state];
  if (!advice && !lastError) return null;
  return (
    <tr className="trouble" data-state={state}>
      <td colSpan={8}>
        {lastError && `Last error, ${formatSecond(lastError.time, zone)}: ${lastError.message}. `}
        {advice}
      </td>
    </tr>
  );
}
