import { MAX_PAGE_RECORDS } from '../../limits.ts';
import { findPage } from '../find-page.ts';
import type { History } from '../history.ts';
import type { Filter } from '../match.ts';
import type { SortKey } from '../order.ts';
import type { RecordFormat } from '../render.ts';
import { csvRow } from './csv.ts';

export interface ExportRequest {
  filter: Filter;
  order: 'asc' | 'desc';
  limit: number;
  format: RecordFormat;
}

/**
 * Every match that was stored when the export began, a page of lines at a time. Each page is read by itself, so
 * a slow download holds no connection to Postgres.
 */
export async function* exportLines(
  history: History,
  request: ExportRequest,
  signal: AbortSignal,
): AsyncGenerator<string> {
  const { filter, order, format } = request;
  const lineEnd = format.kind === 'csv' ? '\r\n' : '\n';
  let header = format.kind === 'csv' ? [csvRow(format.columns)] : [];
  let lastPosition: number | undefined;
  let after: SortKey | undefined;
  let remaining = request.limit;
  do {
    const page = await history.read(signal, async (reading) => {
      lastPosition ??= await reading.snapshot.position;
      const pinned = { query: filter.query, range: { ...filter.range, lastPosition } };
      return findPage(reading, {
        filter: pinned,
        order,
        limit: Math.min(remaining, MAX_PAGE_RECORDS),
        after,
        format,
      });
    });
    yield [...header, ...page.records, ''].join(lineEnd);
    header = [];
    after = page.next;
    remaining -= page.records.length;
  } while (after && remaining > 0);
}
