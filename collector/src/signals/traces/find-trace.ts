import { MAX_PAGE_RECORDS } from '../../limits.ts';
import { findFirst } from '../../query/find-page.ts';
import { renderPage } from '../../query/render-page.ts';
import type { Reading } from '../../query/scan.ts';
import type { Query } from '../../query/syntax.ts';

export interface TraceRecords {
  /** The JSON of each, oldest first. */
  records: string[];
  isCut: boolean;
}

/** The first records that carry a trace's id, of any signal and from any time. */
export async function recordsOfTrace(
  reading: Reading,
  traceId: string,
  { limit, maxBytes }: { limit: number; maxBytes: number },
): Promise<TraceRecords> {
  const query: Query = {
    kind: 'field',
    name: 'trace_id',
    test: { kind: 'equals', pattern: [traceId], number: undefined },
  };
  const found = await findFirst(reading, {
    filter: { query, range: {} },
    order: 'asc',
    limit: limit + 1,
    isFew: true,
  });
  const wanted = Math.min(limit, found.length);
  const records: string[] = [];
  let done = 0;
  for (let bytes = 0; done < wanted && bytes < maxBytes; ) {
    const page = await renderPage(reading, found.slice(done, Math.min(wanted, done + MAX_PAGE_RECORDS)));
    done += page.length;
    for (const { text } of page) {
      if (!text) continue;
      records.push(text);
      bytes += text.length;
    }
  }
  return { records, isCut: done < found.length };
}

/** Of those with one identity, the last to arrive stays. */
export function withoutRepeats(
  records: string[],
  identityOf: (json: string) => string | undefined,
): string[] {
  return [...new Map(records.map((json) => [identityOf(json) ?? json, json])).values()];
}
