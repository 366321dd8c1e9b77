import { decodeResource, decodeScope } from '../otlp/origin.ts';
import { jsonOf } from '../otlp/value.ts';
import { type Block, oncePerEntry } from './block.ts';
import { COLUMN } from './directory.ts';

/** A record's resource and scope, as members of the API's JSON. */
export function originMembers(block: Block): (row: number) => string {
  const resourceOf = oncePerEntry(block.origins(COLUMN.resource), (bytes) => jsonOf(decodeResource(bytes)));
  const scopeOf = oncePerEntry(block.origins(COLUMN.scope), (bytes) =>
    jsonOf(new Map(Object.entries(decodeScope(bytes)))),
  );
  return (row) => `"resource":${resourceOf(row)},"scope":${scopeOf(row)}`;
}
