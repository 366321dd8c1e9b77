/** A template such as `took <ms> ms`. Name `i` stands between the literals `i` and `i + 1`, and `_` is no field. */
export interface Extraction {
  literals: string[];
  names: string[];
}

/** Undefined unless it has a name, none twice, and text between any two. */
export function parseExtraction(template: string): Extraction | undefined {
  const parts = template.split(/<([\p{L}_][\p{L}\p{N}_.]*)>/u);
  const [literals, names] = [0, 1].map((side) => parts.filter((_, index) => index % 2 === side));
  const fields = names.filter((name) => name !== '_');
  const isSound = fields.length > 0 && new Set(fields).size === fields.length;
  return isSound && literals.slice(1, -1).every(Boolean) ? { literals, names } : undefined;
}
