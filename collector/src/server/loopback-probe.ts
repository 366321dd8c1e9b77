import { once } from 'node:events';
import { connect } from 'node:net';

/** On loopback a closed port refuses at once. */
const PROBE_MS = 250;

/** The loopback addresses on which a server that listens at an address can be reached. */
const REACHED_AT: Record<string, string[] | undefined> = {
  '127.0.0.1': ['127.0.0.1'],
  '0.0.0.0': ['127.0.0.1'],
  '::1': ['::1'],
  '::': ['127.0.0.1', '::1'],
};

/**
 * Whether another program answers where a server at this address would. Binding does not tell: macOS and Windows let
 * one program bind 127.0.0.1 while another has 0.0.0.0, and give the first all of the second's local traffic.
 */
export async function isAnswering(address: string, port: number): Promise<boolean> {
  for (const host of REACHED_AT[address] ?? []) {
    const socket = connect({ host, port }).on('error', () => {});
    try {
      await once(socket, 'connect', { signal: AbortSignal.timeout(PROBE_MS) });
      // Now and then the system picks this very port for the probe, which then meets itself.
      if (socket.localPort !== port) return true;
    } catch {
      // Nobody is there.
    } finally {
      socket.destroy();
    }
  }
  return false;
}
