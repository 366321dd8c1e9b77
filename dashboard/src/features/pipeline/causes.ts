import type { DropCause, StatusResponse } from '@lanner/protocol/api-types';

/** One line of the table of what did not get through. */
export interface Loss {
  where: string;
  cause: string;
  count: number;
  unit: string;
  meaning: string;
  /** The sender was told to try again, so nothing need be lost. */
  isRetried: boolean;
}

const RETRIED: Record<string, string> = {
  stream_full: 'The stream was full. Bring Postgres back, or raise --stream-size.',
  unavailable: 'NATS was away, or Lanner was stopping.',
  busy: 'Too many requests were in memory at once.',
  interrupted: 'The body stopped arriving, or came too slowly.',
  too_many_attempts: 'Too many wrong tokens had come from its address.',
};

const REFUSED: Record<string, string> = {
  unauthorized: 'The token was missing or wrong.',
  forbidden: 'The token was the read token, or the page is not allowed by --allow-origin.',
  malformed: 'The body was not valid OTLP.',
  too_large: 'The request was too large. Send fewer records at a time.',
  no_target: 'A signal that is neither stored nor forwarded. See --store and --forward.',
  unknown_signal: 'The path was not that of logs, traces or metrics.',
  wrong_method: 'The request was not a POST.',
  unsupported_type: 'The content type was neither protobuf nor JSON.',
  unsupported_encoding: 'The compression is not one that Lanner knows.',
  loop: 'Lanner had forwarded this data itself. Check its targets.',
};

const REJECTED: Record<string, string> = {
  too_large: 'A single record was too large.',
  too_deep: 'Its values were nested too deep.',
  origin_too_large: 'Its resource or scope was too large.',
  origin_too_deep: 'Its resource or scope was nested too deep.',
};

const DROPPED: Record<string, string> = {
  backlog_full: 'The backlog was full, so its oldest went.',
  refused: 'The target refused the request for good.',
  rejected: 'The target took the request, but not these.',
  too_large: 'A single one was too large for a request.',
  lost: 'NATS lost them while they waited.',
} satisfies Record<DropCause, string>;

export const UNITS = { logs: 'record', traces: 'span', metrics: 'data point' };

export function lossesIn({ received, signals, unreadableBlocks, targets }: StatusResponse): Loss[] {
  const setAside = Object.values(signals).reduce((sum, store) => sum + (store.setAside ?? 0), 0);
  const listed = (
    where: string,
    unit: string,
    counts: Record<string, number | null>,
    meanings: Record<string, string>,
  ) =>
    Object.entries(counts).flatMap(([cause, count]): Loss[] =>
      count
        ? [{ where, cause, count, unit, meaning: meanings[cause] ?? '', isRetried: cause in RETRIED }]
        : [],
    );
  return [
    ...listed('Receiving', 'request', received.refusedRequests, { ...RETRIED, ...REFUSED }),
    ...listed('Receiving', 'record', received.rejectedRecords, REJECTED),
    ...listed(
      'Storing',
      'message',
      { set_aside: setAside },
      { set_aside: 'Kept whole in the table lanner.set_aside, or lanner.traces_set_aside.' },
    ),
    ...listed(
      'Storing',
      'block',
      { unreadable: unreadableBlocks },
      { unreadable: 'Damaged, and left out of searches. Check the disk.' },
    ),
    ...(targets ?? []).flatMap(({ name, signal, dropped }) => listed(name, UNITS[signal], dropped, DROPPED)),
  ];
}
