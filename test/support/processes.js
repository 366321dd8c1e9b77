import { execFileSync } from 'node:child_process';

/** Every living process, as `{ pid, parent }`. */
function processes() {
  const rows = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,stat='], { encoding: 'utf8' }).trim().split('\n');
  return rows
    .map((row) => row.trim().split(/\s+/))
    .filter(([, , state]) => !state.startsWith('Z'))
    .map(([pid, parent]) => ({ pid: Number(pid), parent: Number(parent) }));
}

/** A process with its children, and theirs. */
export function familyOf(pid) {
  const all = processes();
  const family = [pid];
  for (const member of family)
    family.push(...all.filter(({ parent }) => parent === member).map((child) => child.pid));
  return family;
}

export function stillRunning(pids) {
  return processes().flatMap(({ pid }) => (pids.includes(pid) ? pid : []));
}
