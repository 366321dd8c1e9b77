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

/** The query for the bodies that fit a template. */
export function queryFor(template: string): string {
  const quoted = template.split(HOLE).map((part) => part && `"${part.replace(/["\\]/g, '\\$&')}"`);
  return `body:${quoted.join('*') || '""'}`;
}
