import type { Fields } from './entry.ts';
import { stringifyJson } from './json.ts';

/** https://messagetemplates.org: a name, which may have a hint before it and an alignment and a format after. */
const HOLE = /\{\{|\}\}|\{[@$]?([\w.]+)(?:,-?\d+)?(?::[^{}]*)?\}/g;

/** A template can name one large value many times. The values are kept as fields, so nothing is lost past this. */
const MAX_FILLED_LENGTH = 100_000;

/** The message that a template stands for. A hole without a value, or without room, stays as it is. */
export function renderTemplate(template: string, values: Fields): string {
  let room = MAX_FILLED_LENGTH;
  return template.replace(HOLE, (hole, name?: string) => {
    if (name === undefined) return hole[0];
    const value = Object.hasOwn(values, name) ? values[name] : undefined;
    if (value === undefined || room < 0) return hole;
    const text = typeof value === 'object' ? stringifyJson(value) : String(value);
    room -= text.length;
    return room < 0 ? hole : text;
  });
}
