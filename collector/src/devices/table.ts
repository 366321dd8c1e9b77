import type { BridgeReport, Device, DeviceReport } from '@lanner/protocol/api-types';
import type { Database } from '../database/database.ts';
import { BRIDGE_SILENCE_MS, MAX_LISTED_DEVICES } from '../limits.ts';

export interface KnownDevice {
  device: Device;
  bridge: string;
  /** What its bridge's clock shows now; a little less, by the time that the report took to arrive. */
  bridgeClockMs: number;
}

/** A board that one bridge has stays with it, whatever another with the same settings says of its failure to open it. */
export async function saveReport(
  sql: Database,
  { bridge, host, clockMs, devices }: BridgeReport,
): Promise<void> {
  for (const device of devices) {
    await sql`
      insert into lanner.devices as known
      values (${Buffer.from(device.id)}, ${bridge}, now(), ${clockMs} - (extract(epoch from now()) * 1000)::bigint,
        ${device.problem === null}, ${Buffer.from(JSON.stringify({ ...device, host }))})
      on conflict (id) do update
      set (bridge, seen_at, clock_offset_ms, connected, report) =
        (excluded.bridge, excluded.seen_at, excluded.clock_offset_ms, excluded.connected, excluded.report)
      where known.bridge = excluded.bridge or excluded.connected or not known.connected
        or known.seen_at < now() - ${BRIDGE_SILENCE_MS} * interval '1 millisecond'`;
  }
}

/** All of them by id, or the one with this id. */
export async function findDevices(sql: Database, id?: string): Promise<KnownDevice[]> {
  const rows = await sql<
    { bridge: string; seen_at: Date; is_heard: boolean; clock_ms: number; report: Buffer }[]
  >`
    select bridge, seen_at, report, seen_at > now() - ${BRIDGE_SILENCE_MS} * interval '1 millisecond' as is_heard,
      clock_offset_ms + (extract(epoch from now()) * 1000)::bigint as clock_ms
    from lanner.devices where ${id === undefined} or id = ${Buffer.from(id ?? '')}
    order by seen_at desc limit ${MAX_LISTED_DEVICES}`;
  const known = rows.map(({ bridge, seen_at, is_heard, clock_ms, report }): KnownDevice => {
    const said: DeviceReport & { host: string } = JSON.parse(report.toString());
    const problem = said.problem ?? (is_heard ? null : 'Its bridge is no longer heard from.');
    return {
      device: { ...said, problem, online: !problem, seenAt: seen_at.toISOString() },
      bridge,
      bridgeClockMs: clock_ms,
    };
  });
  return known.sort((a, b) => a.device.id.localeCompare(b.device.id, 'en', { numeric: true }));
}

export async function forgetDevice(sql: Database, id: string): Promise<boolean> {
  return (await sql`delete from lanner.devices where id = ${Buffer.from(id)}`).count > 0;
}
