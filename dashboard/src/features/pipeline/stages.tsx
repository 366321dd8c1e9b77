import type { Signal, SignalStatus, StatusResponse } from '@lanner/protocol/api-types';
import type { ReactNode } from 'react';
import { formatBytes, formatCount } from '../../ui/text/count.ts';
import { UNITS } from './causes.ts';
import { Fill, Trend } from './figures.tsx';
import { formatLag, formatRate } from './formats.ts';

interface StageProps {
  name: string;
  /** Null while a server that the figure depends on is away. */
  figure: string | null;
  unit: string;
  facts: Record<string, string | null | false>;
  children: ReactNode;
}

const ifKnown = (value: number | null, format: (value: number) => string): string | null =>
  value === null ? null : format(value);

function formatLimits({ maxAgeSeconds: age, maxBytes }: StatusResponse['retention']): string {
  const time = age && (age >= 86_400 ? `${Number((age / 86_400).toFixed(1))} d` : formatLag(age));
  return [time || 'ever', ...(maxBytes ? [`up to ${formatBytes(maxBytes)}`] : [])].join(', ');
}

/** A record's way from the sender into Postgres. */
export function Stages({
  status,
  signal,
  store,
}: {
  status: StatusResponse;
  signal: Signal;
  store: SignalStatus;
}) {
  const { received, roles } = status;
  const { rates, stream } = store;
  const { age = 0, size = 0, query = 0 } = store.removed ?? {};
  const units = `${UNITS[signal]}s`;
  const [ending, title] = [signal === 'logs' ? '' : ` ${units}`, units[0].toUpperCase() + units.slice(1)];
  const counts = { logs: received.records, traces: received.spans, metrics: received.dataPoints };
  // What is only forwarded has no row of its own, and is counted in the first.
  const isFirst = Object.keys(status.signals)[0] === signal;
  const passedOn = (other: Signal) =>
    isFirst && !status.signals[other] && counts[other] > 0 && formatCount(counts[other]);
  const expired = age + size;
  const elsewhere = (role: string) => !roles.includes(role) && 'in another process';
  return (
    <div className="stages">
      <Stage
        name={`Receive${ending}`}
        figure={elsewhere('receive') ? null : formatRate(rates.receivedPerSecond)}
        unit={elsewhere('receive') || `${units} a second`}
        facts={{
          [`${title} since the start`]: formatCount(counts[signal]),
          Requests: isFirst && formatCount(received.requests),
          Spans: passedOn('traces'),
          'Data points': passedOn('metrics'),
        }}
      >
        <Trend value={rates.receivedPerSecond} moment={status} />
      </Stage>
      <Stage
        name={`Stream${ending}`}
        figure={ifKnown(store.pending, formatCount)}
        unit={store.pending === 1 ? 'message not stored yet' : 'messages not stored yet'}
        facts={{ Lag: ifKnown(store.lagSeconds, formatLag) }}
      >
        {stream && <Fill label={`Room used in the stream${ending && ` of${ending}`}`} {...stream} />}
      </Stage>
      <Stage
        name={`Store${ending}`}
        figure={elsewhere('store') ? null : formatRate(rates.storedPerSecond)}
        unit={elsewhere('store') || `${units} a second`}
        facts={{
          [title]: ifKnown(store.storedRecords, formatCount),
          'Size on disk': ifKnown(store.storedBytes, formatBytes),
          'Kept for': formatLimits(store.retention),
          Expired: expired > 0 && formatCount(expired),
          Deleted: query > 0 && formatCount(query),
        }}
      >
        <Trend value={rates.storedPerSecond} moment={status} />
      </Stage>
    </div>
  );
}

function Stage({ name, figure, unit, facts, children }: StageProps) {
  return (
    <section className="stage" aria-label={name}>
      <h2>{name}</h2>
      <p>
        <strong>{figure ?? '–'}</strong> {unit}
      </p>
      <div className="stage-picture">{children}</div>
      <dl>
        {Object.entries(facts).map(
          ([term, value]) =>
            value !== false && (
              <div key={term}>
                <dt>{term}</dt>
                <dd>{value ?? 'unknown'}</dd>
              </div>
            ),
        )}
      </dl>
    </section>
  );
}
