/** A ledger's owner is alive if it answers. */

import type { TargetStatus } from '@lanner/protocol/api-types';
import type { Subscription } from 'nats';
import type { OtlpStream } from '../stream/otlp-stream.ts';
import { answerWith, ask } from '../stream/questions.ts';
import type { Ledger } from './ledger.ts';

/** What a forwarder knows and its stored ledger does not, or not yet. */
export interface Report extends Pick<TargetStatus, 'state' | 'sentPerSecond'> {
  ledger: Ledger | undefined;
}

const subjectOf = (owner: string): string => `lanner+forwarder.${owner}`;

export function answerAs({ connection }: OtlpStream, owner: string, report: () => Report): Subscription {
  return answerWith(connection, subjectOf(owner), report);
}

/** Undefined when no living forwarder has the ledger. */
export async function askOwner({ connection }: OtlpStream, { owner }: Ledger): Promise<Report | undefined> {
  return owner ? ask<Report>(connection, subjectOf(owner)) : undefined;
}
