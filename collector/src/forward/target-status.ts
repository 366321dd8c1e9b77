import type { TargetStatus } from '@lanner/protocol/api-types';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import type { Ledger } from './ledger.ts';
import { askOwner } from './presence.ts';

/** From the forwarder itself, in whichever process it runs; else from what it last saved. */
export async function targetStatus(stream: OtlpStream, stored: Ledger): Promise<TargetStatus> {
  const report = await askOwner(stream, stored);
  const { name, signal, url, protocol, backlog, maxBacklogBytes, done, counted, ...counts } =
    report?.ledger ?? stored;
  return {
    name,
    signal,
    url,
    protocol,
    state: report?.state ?? 'stopped',
    backlog: { records: backlog.records + counts.adrift, bytes: backlog.bytes, maxBytes: maxBacklogBytes },
    lagSeconds: counted > done ? await stream.ageInSeconds(done + 1) : 0,
    sent: counts.sent,
    filtered: counts.filtered,
    dropped: counts.dropped,
    sentPerSecond: report?.sentPerSecond ?? 0,
    lastError: counts.lastError,
  };
}
