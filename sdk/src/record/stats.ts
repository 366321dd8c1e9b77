/** What has become of a logger's records. */
export interface Counts {
  /** Records at or above the level. The sum of the next four and `queueSize`. */
  recordsLogged: number;
  /** Records that the collector accepted. */
  recordsDelivered: number;
  /** Records that the collector refused for good. */
  recordsRejected: number;
  /** Records that found the queue full, or the logger shut down. */
  recordsDropped: number;
  /** Records that were still queued at `shutdown()`, or were logged while export was off. */
  recordsUnsent: number;
  /** Records shown on the console, whatever else became of them. */
  recordsPrinted: number;
}

/** The result of `Logger.stats()`. A logger and its children count together. */
export interface Stats extends Counts {
  /** `recordsDropped` as a share of `recordsLogged`, from 0 to 1. */
  dropRate: number;
  /** Records that wait for the collector now. */
  queueSize: number;
  /** The `queueSize` option. */
  queueCapacity: number;
  /** `queueSize` as a percentage of `queueCapacity`. */
  queueFillPct: number;
  /** Time since the logger was created. */
  uptimeSeconds: number;
  /** Calls of `save` that succeeded. */
  checkpointsSaved: number;
  /** Dashboards and other live tails on Lanner when it last answered, or 0. See `freshStats`. */
  dashboardClients: number;
}

/** @internal */
export function summarise(
  counts: Counts,
  queueCapacity: number,
  uptimeMs: number,
  own = { checkpointsSaved: 0, dashboardClients: 0 },
): Stats {
  const { recordsLogged, recordsDelivered, recordsRejected, recordsDropped, recordsUnsent } = counts;
  const queueSize = recordsLogged - recordsDelivered - recordsRejected - recordsDropped - recordsUnsent;
  return {
    ...counts,
    dropRate: recordsLogged === 0 ? 0 : recordsDropped / recordsLogged,
    queueSize,
    queueCapacity,
    queueFillPct: (100 * queueSize) / queueCapacity,
    uptimeSeconds: uptimeMs / 1000,
    ...own,
  };
}
