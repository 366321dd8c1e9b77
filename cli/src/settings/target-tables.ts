/** Finds the forwarding targets in a settings file, in any of the ways that TOML and `.cfg` can write them. */

import { isTable, type Table } from '@lanner/protocol/settings';
import { UsageError } from './usage-error.ts';

export interface TargetTable {
  /** Without one, the target is named after its URL. */
  name: string | undefined;
  table: Table;
}

/** Parts a file's or section's entries into targets and all the rest. `forward = "URL"` belongs to the rest. */
export function takeTargets(
  entries: [string, unknown][],
  path: string,
): { targets: TargetTable[]; rest: [string, unknown][] } {
  const targets: TargetTable[] = [];
  const rest: [string, unknown][] = [];
  for (const [key, value] of entries) {
    const [head, name, ...inner] = key.split('.');
    const tables = [value].flat().filter(isTable);
    if (head.toLowerCase() !== 'forward' || tables.length === 0) rest.push([key, value]);
    else if (Array.isArray(value) && tables.length < value.length)
      throw new UsageError(`forward in ${path} mixes URLs and tables. Give each target a table with a url.`);
    else if (name === undefined) targets.push(...tables.flatMap(targetsIn));
    else {
      // A .cfg file's sections are flat: [forward.loki], and then [forward.loki.headers].
      const table = inner.length > 0 ? { [inner.join('.')]: value } : tables[0];
      const earlier = targets.find((target) => target.name === name);
      if (earlier) earlier.table = { ...earlier.table, ...table };
      else targets.push({ name, table });
    }
  }
  return { targets, rest };
}

/** `[forward.NAME]` holds targets by name. `[forward]` with keys of its own, like each `[[forward]]`, is one target. */
function targetsIn(table: Table): TargetTable[] {
  const members = Object.entries(table);
  const named = members.flatMap(([name, each]) => (isTable(each) ? [{ name, table: each }] : []));
  return named.length === members.length ? named : [{ name: undefined, table }];
}
