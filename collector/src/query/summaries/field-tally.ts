import type { Block } from '../../block/block.ts';
import { oncePerEntry } from '../../block/block.ts';
import { decoderOf } from '../../block/codec.ts';
import type { Contents } from '../../block/contents.ts';
import { COLUMN, FIXED_COLUMNS, isTextBody, VALUE_TYPE } from '../../block/directory.ts';
import { RowCursor } from '../../block/row-cursor.ts';
import { MAX_FIELD_VALUE_LENGTH } from '../../limits.ts';
import { decodeResource, decodeScope } from '../../otlp/origin.ts';
import { jsonOf, type Value } from '../../otlp/value.ts';
import { isReserved } from '../sources.ts';
import { addTo, type Tally } from './tallies.ts';

/** Text bodies are most of a block, and are left out where none has fields. */
export function fieldColumns({ valueColumns, structuredBodies }: Contents): number[] {
  const values = valueColumns.flatMap((column, i) =>
    isTextBody(column) && structuredBodies === undefined ? [] : FIXED_COLUMNS + i,
  );
  return [COLUMN.resource, COLUMN.scope, COLUMN.head, COLUMN.layout, COLUMN.rest, ...values];
}

/**
 * By "NAME_JSON\nVALUE_JSON" for each value of each field, and by "NAME_JSON\n" for the records that have the
 * field. A name is the one that a query reaches the field by.
 */
export function tallyFields(block: Block, rows: number[]): Tally {
  const { directory } = block;
  const tally: Tally = new Map();
  const cursor = new RowCursor(block);
  const resources = block.origins(COLUMN.resource);
  const scopeNameOf = oncePerEntry(block.origins(COLUMN.scope), (bytes) => decodeScope(bytes).name);
  const heads = block.heads();
  const ofResource = new Map<number, Found>();
  for (const row of rows) {
    const [found, inMessages]: Found[] = [new Map(), new Map()];
    for (const [key, value] of cursor.valuesOf(row, isTextBody))
      collect(directory, found, key ?? 'body', value, key === undefined ? 'body' : 'attributes');
    const code = resources.codes[row];
    const resource =
      ofResource.get(code) ??
      collect(directory, new Map(), '', decodeResource(resources.entries[code]), 'resource');
    ofResource.set(code, resource);
    for (const [name, values] of resource) if (!found.has(name)) found.set(name, values);
    const inBody = collect(
      directory,
      new Map(),
      '',
      cursor.bodyFieldsOf(row)?.values() ?? new Map(),
      'body text',
    );
    for (const [name, values] of inBody) found.set(found.has(name) ? `body.${name}` : name, values);
    for (const column of cursor.moveTo(row)) {
      const own = cursor.ownColumn(column);
      if (own?.key && own.type === VALUE_TYPE.text && directory.builtInFields.has(own.key))
        collect(directory, found, own.key, cursor.bytesIn(column).toString(), 'built-in');
      if (own?.type !== VALUE_TYPE.message) continue;
      const inner = decoderOf(own, block.codec)(cursor.bytesIn(column));
      collect(directory, inMessages, '', inner, 'attributes');
    }
    // A name that a built-in field hides has no other way into a message.
    for (const [name, values] of inMessages)
      if (!found.has(name) && !name.startsWith(PREFIXES.attributes)) found.set(name, values);
    const named = { ...heads.entries[heads.codes[row]].texts, scope: scopeNameOf(row) };
    for (const [name, text] of Object.entries(named))
      if (text) collect(directory, found, name, text, 'built-in');

    for (const [name, values] of found) {
      const prefix = `${JSON.stringify(name)}\n`;
      for (const json of ['', ...values]) addTo(tally, prefix + json, 1);
    }
  }
  return tally;
}

/** One record's fields, each with the JSON of its values. */
type Found = Map<string, Set<string>>;

/** What stands before a name that a built-in field could hide. */
const PREFIXES = {
  attributes: 'attributes.',
  resource: 'resource.',
  'body text': 'body.',
  body: '',
  'built-in': '',
};

function collect(
  directory: Contents,
  found: Found,
  path: string,
  value: Value,
  place: keyof typeof PREFIXES,
): Found {
  if (value instanceof Map) {
    for (const [key, item] of value) collect(directory, found, path ? `${path}.${key}` : key, item, place);
  } else if (Array.isArray(value)) {
    for (const item of value) collect(directory, found, path, item, place);
  } else if (place !== 'body' || path !== 'body') {
    const name = isReserved(directory, path) ? PREFIXES[place] + path : path;
    const json = jsonOf(value);
    const values = found.get(name) ?? new Set();
    if (path.length <= MAX_FIELD_VALUE_LENGTH) found.set(name, values);
    if (value !== null && json.length <= MAX_FIELD_VALUE_LENGTH) values.add(json);
  }
  return found;
}
