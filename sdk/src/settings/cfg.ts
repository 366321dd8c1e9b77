/** Values by key, by section. Keys before the first section are in the section `''`. */
export type Cfg = Record<string, Record<string, string | string[]>>;

const SECTION = /^\[([^\]]*)\]\s*(?:[#;].*)?$/s;
const ASSIGNMENT = /^([^=]*)=(.*)$/s;
const WORD = /"([^"]*)"(?=\s|$)|'([^']*)'(?=\s|$)|\S+/g;

/** Parses the text of a `.cfg` file. Throws a `SyntaxError` that names the line. */
export function parseCfg(text: string): Cfg {
  let section = new Map<string, string[]>();
  const sections = new Map([['', section]]);
  let open: { values: string[]; indent: number } | undefined;

  const lines = text.replace(/^\uFEFF/, '').split(/\r\n|\r|\n/);
  for (const [index, rawLine] of lines.entries()) {
    const line = rawLine.trim();
    if (line === '' || line.startsWith('#') || line.startsWith(';')) continue;
    const lineNumber = index + 1;
    const indent = rawLine.length - rawLine.trimStart().length;

    if (open && indent > open.indent) {
      open.values.push(...splitValues(line, lineNumber));
    } else if (line.startsWith('[')) {
      const name = SECTION.exec(line)?.[1].trim();
      if (!name) throw errorAt(lineNumber, 'expected a section name in brackets, such as [server]');
      section = sections.get(name) ?? new Map();
      sections.set(name, section);
      open = undefined;
    } else {
      const [, key = '', rest = ''] = ASSIGNMENT.exec(line) ?? [];
      if (key === '') {
        throw errorAt(lineNumber, 'expected "key = value"; indent the line if it continues a value');
      }
      open = { values: splitValues(rest, lineNumber), indent };
      section.set(key.trim(), open.values);
    }
  }

  // fromEntries defines own properties, so a name such as __proto__ stays plain data.
  return Object.fromEntries([...sections].map(([name, keys]) => [name, toSection(keys)]));
}

function toSection(keys: Map<string, string[]>): Cfg[string] {
  return Object.fromEntries(
    [...keys].map(([key, values]) => [key, values.length > 1 ? values : (values[0] ?? '')]),
  );
}

function splitValues(text: string, lineNumber: number): string[] {
  const values: string[] = [];
  for (const [word, doubleQuoted, singleQuoted] of text.matchAll(WORD)) {
    // Only a marker that stands alone starts a comment: #fff and a;b are values.
    if (word === '#' || word === ';') break;
    const quoted = doubleQuoted ?? singleQuoted;
    if (quoted === undefined && /^["']/.test(word)) {
      throw errorAt(lineNumber, `a value that opens with ${word[0]} must end with ${word[0]}`);
    }
    values.push(quoted ?? word);
  }
  return values;
}

function errorAt(lineNumber: number, problem: string): SyntaxError {
  return new SyntaxError(`line ${lineNumber}: ${problem}`);
}
