import { MAX_PAGE_BYTES, MAX_SCAN_BYTES } from '../limits.ts';
import type { Hit } from './first-of.ts';
import type { RecordFormat } from './render.ts';
import type { Reading } from './scan.ts';
import type { StoredBlock } from './snapshot.ts';

export interface Entry {
  hit: Hit;
  block: StoredBlock;
  /** Null when its block turned out to be damaged. */
  text?: string | null;
}

/** Blocks fetched and rendered side by side. */
const RENDER_GROUP_BLOCKS = 16;

/** Fills in each entry's text, and returns as many of the first entries as fit in a page: at least one. */
export async function renderPage(
  { description, snapshot, pool, reportDamage }: Reading,
  wanted: Entry[],
  format: RecordFormat = { kind: 'json' },
): Promise<Entry[]> {
  for (let entries = wanted; ; entries = withinPage(entries)) {
    const group = nextToRender(entries);
    if (group.length === 0) return entries;
    const fetched = await snapshot.fetch(
      group.map(([block]) => ({ block, byteRanges: [{ start: 0, length: block.dataBytes }] })),
    );
    const renderOne = async ([block, ofBlock]: [StoredBlock, Entry[]], number: number): Promise<void> => {
      const parts = fetched[number];
      const input = {
        parts,
        format,
        rows: ofBlock.map(({ hit }) => hit.row),
        maxBytes: MAX_PAGE_BYTES / group.length,
      };
      const result = await pool.run('renderBlock', input, { move: [parts.pieces[0].bytes], description });
      if ('damage' in result) reportDamage(block, result.damage);
      for (const [index, entry] of ofBlock.entries()) entry.text = 'damage' in result ? null : result[index];
    };
    await Promise.all(group.map(renderOne));
  }
}

function nextToRender(entries: Entry[]): [StoredBlock, Entry[]][] {
  const byBlock = new Map<StoredBlock, Entry[]>();
  let bytes = 0;
  for (const entry of entries) {
    if (entry.text !== undefined) continue;
    if (!byBlock.has(entry.block) && byBlock.size < RENDER_GROUP_BLOCKS && bytes < MAX_SCAN_BYTES) {
      byBlock.set(entry.block, []);
      bytes += entry.block.rawBytes;
    }
    byBlock.get(entry.block)?.push(entry);
  }
  return [...byBlock];
}

function withinPage(entries: Entry[]): Entry[] {
  let bytes = 0;
  const firstOver = entries.findIndex(({ text }) => {
    bytes += text?.length ?? 0;
    return bytes > MAX_PAGE_BYTES;
  });
  return firstOver < 0 ? entries : entries.slice(0, Math.max(1, firstOver));
}
