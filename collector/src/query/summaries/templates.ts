/** Message templates: a body with its changing parts taken out. */

import { MAX_TEMPLATE_LENGTH } from '../../limits.ts';

/** Stands for any text. A NUL in a body becomes one too, which still matches it. */
export const HOLE = '\0';

const WORD = /[\p{L}\p{N}]+/gu;
const CHANGING_WORD =
  /\p{N}|^[a-f]{8,}$|^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun|Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)$/u;
const UUID = /\b[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}\b/gi;

/** Holes with only signs between them, as in a time or an address, with a leading minus. Brackets and quotes stay. */
const RUN_OF_HOLES = /(?:(?<![\p{L}\p{N}])-)?\0(?:[^\p{L}\0()[\]{}"]*\0)*/gu;

/** Takes out what is plainly a value: words with digits, ids and dates. Of a long body, only the start is kept. */
export function templateOf(body: string): string {
  const [firstLine] = body.slice(0, MAX_TEMPLATE_LENGTH).split(/[\r\n]/, 1);
  // A cut may fall inside a word, or inside a character.
  const kept =
    firstLine.length < MAX_TEMPLATE_LENGTH ? firstLine : firstLine.replace(/[\p{L}\p{N}\p{Cs}]{1,64}$/u, '');
  const masked = kept.replace(UUID, HOLE).replace(WORD, (word) => (CHANGING_WORD.test(word) ? HOLE : word));
  return (kept.length < body.length ? masked + HOLE : masked).replace(RUN_OF_HOLES, HOLE);
}

/** Templates are one pattern when they differ in no more than this share of their words. */
const MAX_DIFFERENT_SHARE = 0.25;

/** Bounds the comparisons for each template. */
const MAX_CLUSTERS_COMPARED = 200;

/**
 * Finds the values that are words, such as names, by comparing templates of the same length word by word.
 * The templates come most frequent first. Returns the pattern that each belongs to.
 *
 * Only templates of the same level are compared: "… succeeded" must not swallow "… failed".
 */
export function mergeTemplates(templates: { template: string; rank: number }[]): string[] {
  const byShape = new Map<string, string[][]>();
  const clusters = templates.map(({ template, rank }) => {
    const words = template.split(' ');
    const shape = `${rank} ${words.length}`;
    const rivals = byShape.get(shape) ?? [];
    byShape.set(shape, rivals);
    const cluster = rivals.find((candidate) => isAlike(candidate, words));
    if (!cluster && rivals.length < MAX_CLUSTERS_COMPARED) rivals.push(words);
    for (const [place, word] of words.entries())
      if (cluster && cluster[place] !== word) cluster[place] = commonOf(cluster[place], word);
    return cluster ?? words;
  });
  return clusters.map((words) => words.join(' ').replace(/\0(?: *\0)+/g, HOLE));
}

function isAlike(cluster: string[], words: string[]): boolean {
  let same = 0;
  let different = 0;
  for (const [place, word] of words.entries()) {
    if (cluster[place] !== word) different++;
    else if (/\p{L}/u.test(word)) same++;
  }
  return different <= (same + different) * MAX_DIFFERENT_SHARE;
}

/** Keeps the whole words at either end that both have: `user=ann,` and `user=bob,` differ only in the middle. */
function commonOf(a: string, b: string): string {
  const [ofA, ofB] = [a, b].map((text) => text.match(/[\p{L}\p{N}]+|./gsu) ?? []);
  const shorter = Math.min(ofA.length, ofB.length);
  let start = 0;
  while (start < shorter && ofA[start] === ofB[start]) start++;
  let end = 0;
  while (start + end < shorter && ofA.at(-1 - end) === ofB.at(-1 - end)) end++;
  return [...ofA.slice(0, start), HOLE, ...ofA.slice(ofA.length - end)].join('');
}

/** The query for the bodies that fit a template. */
export function queryFor(template: string): string {
  const quoted = template.split(HOLE).map((part) => part && `"${part.replace(/["\\]/g, '\\$&')}"`);
  return `body:${quoted.join('*') || '""'}`;
}
