import { fold } from '../block/words.ts';
import { findFirst, findPage } from './find-page.ts';
import { renderPage } from './render-page.ts';
import type { Reading } from './scan.ts';
import { EVERYTHING, type Query } from './syntax.ts';

export interface ContextRequest {
  id: { position: number; index: number };
  before: number;
  after: number;
  /** What counts as a neighbour. Without one, the records of the same service do. */
  query: Query | undefined;
}

/** The JSON of a record and of its neighbours in time, oldest first. `record` is missing if it is not stored. */
export async function context(
  reading: Reading,
  request: ContextRequest,
): Promise<{ record?: string; before: string[]; after: string[] }> {
  const { position, index } = request.id;
  const [entry] = await findFirst(reading, {
    filter: { query: EVERYTHING, range: { afterPosition: position - 1, lastPosition: position } },
    order: 'arrival',
    limit: 1,
    after: { ms: 0, ns: 0, position, index: index + 1 },
  });
  if (entry?.hit.index !== index) return { before: [], after: [] };

  const test = { kind: 'equals' as const, pattern: [fold(entry.block.service)], number: undefined };
  const filter = { query: request.query ?? { kind: 'field' as const, name: 'service', test }, range: {} };
  const neighbours = async (order: 'asc' | 'desc', limit: number): Promise<string[]> =>
    limit > 0 ? (await findPage(reading, { filter, order, limit, after: entry.hit })).records : [];
  const [{ text }] = await renderPage(reading, [entry]);
  const before = (await neighbours('desc', request.before)).reverse();
  return { record: text ?? undefined, before, after: await neighbours('asc', request.after) };
}
