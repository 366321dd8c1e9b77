import type { StatusResponse } from '@lanner/protocol/api-types';
import type { ReactNode } from 'react';
import { formatBytes, formatCount } from '../../ui/text/count.ts';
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
export function Stages({ status }: { status: StatusResponse }) {
  const { received, rates, stream, roles } = status;
  const { age = 0, size = 0, query = 0 } = status.removed ?? {};
  const expired = age + size;
  const elsewhere = (role: string) => !roles.includes(role) && 'in another process';
  return (
    <div className="stages">
      <Stage
        name="Receive"
        figure={elsewhere('receive') ? null : formatRate(rates.receivedPerSecond)}
        unit={elsewhere('receive') || 'records a second'}
        facts={{
          'Records since the start': formatCount(received.records),
          Requests: formatCount(received.requests),
          Spans: received.spans > 0 && formatCount(received.spans),
          'Data points': received.dataPoints > 0 && formatCount(received.dataPoints),
        }}
      >
        <Trend value={rates.receivedPerSecond} moment={status} />
      </Stage>
      <Stage
        name="Stream"
        figure={ifKnown(status.pending, formatCount)}
        unit={status.pending === 1 ? 'message not stored yet' : 'messages not stored yet'}
        facts={{ Lag: ifKnown(status.lagSeconds, formatLag) }}
      >
        {stream && <Fill label="Room used in the stream" {...stream} />}
      </Stage>
      <Stage
        name="Store"
        figure={elsewhere('store') ? null : formatRate(rates.storedPerSecond)}
        unit={elsewhere('store') || 'records a second'}
        facts={{
          Records: ifKnown(status.storedRecords, formatCount),
          'Size on disk': ifKnown(status.storedBytes, formatBytes),
          'Kept for': formatLimits(status.retention),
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
