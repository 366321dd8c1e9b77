// What a running Lanner takes of memory and disk. Memory is read from Linux's /proc.
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { familyOf } from '../../test/support/processes.js';

/** Longer than the compactor, and then the packing of a partition, wait for quiet. */
export const REST_SECONDS = 35;
const MAX_SETTLING_SECONDS = 600;

function megabytes(pid, file, field) {
  try {
    return (
      (new RegExp(`^${field}:\\s+(\\d+)`, 'm').exec(readFileSync(`/proc/${pid}/${file}`, 'utf8'))[1] * 1024) /
      1e6
    );
  } catch {
    // One of Postgres's processes has ended meanwhile.
    return 0;
  }
}

/** Lanner, NATS and Postgres together. Proportional sizes count shared pages once. */
export function stackMemory(lanner) {
  return familyOf(lanner.program.child.pid).reduce(
    (sum, pid) => sum + megabytes(pid, 'smaps_rollup', 'Pss'),
    0,
  );
}

/** The largest resident size so far. */
export function peakMemory(lanner, server) {
  return megabytes(server ? lanner.serverPid(server) : lanner.program.child.pid, 'status', 'VmHWM');
}

/** Postgres's size of all of a signal's tables and indexes, once it has stopped changing. */
export async function settledBytes(lanner, signal = 'logs') {
  let last = {};
  for (let [seconds, quiet] = [0, 0]; quiet < REST_SECONDS; seconds++) {
    if (seconds > MAX_SETTLING_SECONDS) throw new Error('The stored size does not come to rest.');
    await setTimeout(1000);
    const status = (await lanner.api('status')).signals[signal];
    quiet = status.blocks === last.blocks && status.storedBytes >= last.storedBytes ? quiet + 1 : 0;
    last = status;
  }
  return last.storedBytes;
}
