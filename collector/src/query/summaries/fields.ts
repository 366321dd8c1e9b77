import type { FieldSummary, FieldsResponse, JsonValue } from '@lanner/protocol/api-types';
import type { Filter } from '../match.ts';
import type { Reading } from '../scan.ts';
import { parseNumeric } from '../syntax.ts';
import { takeCensus } from './census.ts';
import { tallySample } from './sample.ts';

export interface FieldsRequest {
  filter: Filter;
  /** Only names that hold this, in any case. */
  name: string | undefined;
  limit: number;
  valueLimit: number;
}

/** The fields of the matching records, most common first, each with its most common values. */
export async function fields(
  reading: Reading,
  { filter, name = '', limit, valueLimit }: FieldsRequest,
): Promise<FieldsResponse> {
  const { tally, ...sampling } = await tallySample(reading, filter, await takeCensus(reading, filter), {
    kind: 'fields',
  });
  const byName = new Map<string, Map<string, number>>();
  for (const [key, count] of tally) {
    const [nameJson, valueJson] = String(key).split('\n');
    byName.set(nameJson, (byName.get(nameJson) ?? new Map()).set(valueJson, count));
  }
  const wanted = [...byName]
    .map(([json, counts]) => ({
      name: String(JSON.parse(json)),
      count: Math.round(counts.get('') ?? 0),
      counts,
    }))
    .filter((field) => field.name.toLowerCase().includes(name.toLowerCase()))
    .sort((a, b) => b.count - a.count || (a.name < b.name ? -1 : 1));

  const summaries = wanted.slice(0, limit).map(({ counts, ...field }): FieldSummary => {
    counts.delete('');
    const values = [...counts].sort(([a, countA], [b, countB]) => countB - countA || (a < b ? -1 : 1));
    return {
      ...field,
      numeric:
        values.length > 0 &&
        values.every(
          ([json]) =>
            parseNumeric(json.replace(/^"|"$/g, '')) !== undefined || /^"(?:NaN|-?Infinity)"$/.test(json),
        ),
      distinct: values.length,
      values: values
        .slice(0, valueLimit)
        .map(([json, count]) => ({ value: JSON.parse(json) as JsonValue, count: Math.round(count) })),
    };
  });
  return { ...sampling, fields: summaries, otherFields: wanted.length - summaries.length };
}
