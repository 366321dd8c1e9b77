import type { Fields } from './entry.ts';
import { stringifyJson } from './json.ts';

/** https://messagetemplates.org: a name, which may have a hint before it and an alignment and a format after. */
const HOLE = /\{\{|\}\}|\{[@$]?([\w.]+)(?:,-?\d+)?(?::[^{}]*)?\}/g;

/** The message that a template stands for. A hole without a value stays as it is. */
export function renderTemplate(template: string, values: Fields): string {
  return template.replace(HOLE, (hole, name?: string) => {
    if (name === undefined) return hole[0];
    const value = Object.hasOwn(values, name) ? values[name] : undefined;
    if (value === undefined) return hole;
    return typeof value === 'object' ? stringifyJson(value) : String(value);
  });
}
