/** Text from a line or a cell, as the value of an attribute. */

/** A number, unless it would be rounded or is spelt like `007`; true and false; else the text. */
export function typedValue(text: string): unknown {
  if (/^-?(?:0|[1-9]\d{0,14})(?:\.\d{1,15})?$/.test(text))
    return text.length < 17 || String(Number(text)) === text.replace(/\.?0+$/, '') ? Number(text) : text;
  // Only with the exponent's sign, because `1e5` may as well be a piece of a hash.
  if (/^-?\d(?:\.\d{1,15})?e[+-]\d\d?$/i.test(text)) return Number(text);
  if (/^-?[1-9]\d{15,18}$/.test(text)) return BigInt(text);
  return text === 'true' || text === 'false' ? text === 'true' : text;
}

/** Servers write a dash for a field that has no value. */
export const given = (text: string | undefined): string | undefined =>
  text === '-' ? undefined : text || undefined;
