/** Counts every match by its message's template. The dashboard takes a sample; here a message that came once counts. */

import { HOLE, mergeTemplates, queryFor, templateOf } from '@lanner/collector/client';
import type { Level } from '@lanner/protocol/api-types';
import { LEVELS } from '@lanner/protocol/otlp';
import type { Api, Parameters } from '../client/api.ts';
import { Progress } from './progress.ts';
import { exportedRecords } from './search.ts';

export interface Pattern {
  /** With `<*>` for what varies. */
  pattern: string;
  /** The gravest that it has. */
  level: Level;
  /** One for each search. */
  counts: number[];
  query: string | null;
}

interface Template {
  template: string;
  rank: number;
  counts: number[];
}

/** Bounds the memory when messages have nothing in common. Later ones count as `<*>`. */
const MAX_TEMPLATES = 200_000;

const NOT_TEXT = '(a body that is not text)';

const sum = (counts: number[]): number => counts.reduce((a, b) => a + b, 0);

/** Most frequent first. A word counts as a value once it has `minVariants` forms. */
export async function countPatterns(
  api: Api,
  searches: Parameters[],
  minVariants: number,
): Promise<Pattern[]> {
  const templates = new Map<string, Template>();
  let records = 0;
  const progress = new Progress(() => ({ share: undefined, count: records }));
  try {
    for (const [side, search] of searches.entries()) {
      for await (const page of exportedRecords(api, search)) {
        records += page.length;
        for (const { body, level } of page) {
          const own = typeof body === 'string' ? templateOf(body) : NOT_TEXT;
          const template = templates.size < MAX_TEMPLATES || templates.has(own) ? own : HOLE;
          const found = templates.get(template) ?? { template, rank: 0, counts: searches.map(() => 0) };
          templates.set(template, found);
          found.rank = Math.max(found.rank, LEVELS.indexOf(level));
          found.counts[side]++;
        }
      }
    }
  } finally {
    progress.end();
  }
  return merged([...templates.values()], minVariants);
}

function merged(templates: Template[], minVariants: number): Pattern[] {
  const byFrequency = (a: Template, b: Template): number =>
    sum(b.counts) - sum(a.counts) || (a.template < b.template ? -1 : 1);
  const names = mergeTemplates(templates.sort(byFrequency));
  const groups = new Map<string, Template[]>();
  for (const [index, name] of names.entries())
    groups.get(name)?.push(templates[index]) ?? groups.set(name, [templates[index]]);
  const whole = [...groups].flatMap(([template, members]): Template[] => {
    if (members.length < minVariants) return members;
    const counts = members[0].counts.map((_, side) => sum(members.map((member) => member.counts[side])));
    return [{ template, counts, rank: members.reduce((most, { rank }) => Math.max(most, rank), 0) }];
  });
  return whole.sort(byFrequency).map(({ template, rank, counts }) => ({
    pattern: template.replaceAll(HOLE, '<*>'),
    level: LEVELS[rank],
    counts,
    query: template === NOT_TEXT ? null : queryFor(template),
  }));
}
