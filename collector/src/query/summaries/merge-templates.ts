import { HOLE } from './templates.ts';

/** Templates are one pattern when they differ in no more than this share of their words. */
const MAX_DIFFERENT_SHARE = 0.25;

/** In a comparison: with fewer forms than this, "link up" and "link down" are two messages, and one of them may be the news. */
export const MIN_VARIANTS = 4;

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
