/** What a word is. The bloom filter and the matcher must agree on it, and stored filters depend on it. */

/** Scripts written without spaces, in which each character is a word. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}\p{sc=Tibetan}\u30fc\uff70`;
const JOINING = String.raw`(?![${UNSPACED}])[\p{L}\p{N}]`;

const WORD = new RegExp(String.raw`(?:${JOINING})+|[\p{L}\p{N}]`, 'gu');
const JOINS = new RegExp(`^${JOINING}`, 'u');

/** For each ASCII letter or digit, its lower case. 0 for every other byte. */
export const ASCII_WORD_UNIT = Uint8Array.from({ length: 256 }, (_, byte) => {
  const character = String.fromCharCode(byte);
  return /[a-z\d]/i.test(character) ? character.toLowerCase().charCodeAt(0) : 0;
});

/** Lower case that does not depend on context: sigma has one form, and the Turkish İ stays one letter. */
export function fold(text: string): string {
  const lower = text.toLowerCase();
  return /[\u0307ς]/.test(lower) ? lower.replaceAll('ς', 'σ').replace(/i\u0307+/g, 'i') : lower;
}

export function wordsIn(folded: string): IterableIterator<RegExpExecArray> {
  return folded.matchAll(WORD) as IterableIterator<RegExpExecArray>;
}

/** Whether the character at `index` forms one word with a neighbour of the same kind. */
export function joinsAt(text: string, index: number): boolean {
  const unit = text.charCodeAt(index);
  if (unit < 0x80) return ASCII_WORD_UNIT[unit] !== 0;
  const start = unit >= 0xdc00 && unit <= 0xdfff ? index - 1 : index;
  return JOINS.test(text.slice(start, start + 2));
}
