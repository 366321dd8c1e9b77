import type { ConnectionFlags } from '../client/connection.ts';

/** What `lanner hal` is given on its command line. */
export interface HalFlags extends ConnectionFlags {
  device?: string[];
  emulate?: boolean;
  protocol?: string;
  baud?: string;
  supply?: string;
  pin?: string;
  pulse?: string;
  travel?: string;
  trace: boolean;
  devices?: string;
  for?: string;
  rate?: string;
}
