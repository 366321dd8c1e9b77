import { isTable, keyOf, type Table } from '@lanner/protocol/settings';
import { textOf } from './file.ts';
import type { Kind } from './kinds.ts';
import { likelyMeant } from './names.ts';
import { UsageError } from './usage-error.ts';

const KEYS = [
  'name',
  'url',
  'protocol',
  'headers',
  'username',
  'password',
  'compression',
  'query',
  'signals',
  'backlog',
  'max_request_size',
  'timeout',
  'tls.ca_file',
  'tls.cert_file',
  'tls.key_file',
  'tls.server_name',
  'tls.insecure_skip_verify',
] as const;

type Key = (typeof KEYS)[number];

/** No message repeats the value of these. */
const SECRET_KEYS: Key[] = ['url', 'headers', 'username', 'password'];

/** `$${` stands for a plain `${`. */
const VARIABLE = /\$\$\{|\$\{(?:env:)?([A-Za-z_]\w*)(?::-([^}]*))?\}|\$\{/g;

export interface Place {
  /** Such as `[forward.loki] in lanner.toml`. */
  where: string;
  env: Record<string, string | undefined>;
}

/** The variables that a file refers to. They may begin with LANNER_ and yet be no setting. */
export function variablesIn(tables: unknown): string[] {
  return [...JSON.stringify(tables).matchAll(VARIABLE)].flatMap(([, name]) => name ?? []);
}

/** One target's table, with its keys checked and its `${VARIABLES}` filled in. */
export class TargetKeys {
  /** The values of the variables in keys that may hold a secret. */
  readonly secrets: string[] = [];
  readonly #values = new Map<Key, unknown>();
  readonly #place: Place;

  constructor(table: Table, place: Place) {
    this.#place = place;
    const entries = Object.entries(table).flatMap(([key, value]): [string, unknown][] =>
      keyOf(key) === 'tls' && isTable(value)
        ? Object.entries(value).map(([inner, each]) => [`tls.${inner}`, each])
        : [[key, value]],
    );
    for (const [written, value] of entries) {
      const key = KEYS.find((known) => known === keyOf(written));
      if (key && this.#values.has(key)) throw this.error(key, 'is set twice. Keep one');
      if (key) this.#values.set(key, value);
      else throw this.error(written, `is not a setting. ${adviceOn(keyOf(written))}`);
    }
  }

  nameOf(key: string): string {
    return `${key} of ${this.#place.where}`;
  }

  error(key: string, problem: string): UsageError {
    return new UsageError(`${this.nameOf(key)} ${problem}${problem.endsWith('?') ? '' : '.'}`);
  }

  /** Undefined when the key is absent or empty. */
  get<T>(key: Key, { expected, parse }: Kind<T>): T | undefined {
    const text = this.text(key);
    const value = text === undefined ? undefined : parse(text);
    if (text === undefined || value !== undefined) return value;
    const found = SECRET_KEYS.includes(key) ? '' : `, but is ${JSON.stringify(text)}`;
    throw this.error(key, `must be ${expected}${found}`);
  }

  text(key: Key): string | undefined {
    return this.#expand(key, this.#values.get(key) ?? '') || undefined;
  }

  /** From a table, or from `name=value` pairs. */
  headers(): [string, string][] {
    const given = this.#values.get('headers') ?? {};
    const pairs = isTable(given)
      ? Object.entries(given)
      : [given]
          .flat()
          .filter((pair) => pair !== '')
          .map((pair) => {
            const [, name, value] = /^([^=:]+)[=:](.*)$/s.exec(String(pair)) ?? [];
            if (name) return [name, value];
            throw this.error('headers', 'must be a table, or "name=value" pairs with quotes around each');
          });
    return pairs.map(([name, value]) => [name.trim().toLowerCase(), this.#expand('headers', value)]);
  }

  #expand(key: Key, value: unknown): string {
    // A .cfg file gives a line as its words, and takes the quotes off a phrase.
    const quoted = (word: unknown) => (/\s/.test(String(word)) ? `"${word}"` : word);
    const text = textOf(
      key === 'query' && Array.isArray(value) ? value.map(quoted) : value,
      this.nameOf(key),
    );
    const fill = (match: string, name: string | undefined, fallback: string | undefined): string => {
      if (match === '$${') return '${';
      if (!name)
        throw this.error(key, 'has a "${" that names no variable. Write "$${" for those signs themselves');
      // A secret that is read from a file often ends in a line break.
      const found = this.#place.env[name]?.trim() || fallback;
      if (found === undefined) throw this.error(key, `needs the variable ${name}, which is not set`);
      if (key !== 'url' && SECRET_KEYS.includes(key)) this.secrets.push(found);
      return found;
    };
    return text.replace(VARIABLE, fill).trim();
  }
}

function adviceOn(key: string): string {
  const meant = key === 'endpoint' ? 'url' : likelyMeant(key, [...KEYS]);
  return meant ? `Did you mean ${meant}?` : `A target has ${KEYS.join(', ')}`;
}
