/** Text that is a JSON object or logfmt, read by the same names as an imported line. */

import type { Fields } from './fields/entry.ts';
import { levelOfFields, messageOfFields } from './fields/fields.ts';
import { parseObject } from './fields/json.ts';
import { severityOf } from './fields/levels.ts';
import { parseLogfmt } from './fields/logfmt.ts';

/** The values are JSON's, with a bigint for an integer that a number would round. */
export function structureOf(text: string): Fields | undefined {
  const trimmed = text.trim();
  return parseObject(trimmed) ?? (trimmed.includes('\n') ? undefined : parseLogfmt(trimmed));
}

/** An OpenTelemetry severity number. */
export function severityIn(fields: Fields): number | undefined {
  return severityOf(levelOfFields(fields) ?? '');
}

export const messageIn: (fields: Fields) => string | undefined = messageOfFields;
