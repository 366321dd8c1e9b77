import type { JsonObject, JsonValue } from '@lanner/protocol/api-types';

/** A value with its dotted path, which is also the name that a query knows it by. */
export type Field = [path: string, value: JsonValue];

export const isMap = (value: JsonValue | undefined): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** Lazy, because a row needs only the first few. Pairs, because a key such as `__proto__` is data here. */
export function* fieldsOf(map: JsonObject, prefix = ''): Generator<Field> {
  for (const [key, value] of Object.entries(map)) {
    if (isMap(value) && Object.keys(value).length > 0) yield* fieldsOf(value, `${prefix}${key}.`);
    else yield [prefix + key, value];
  }
}

export function isStackTrace([path, value]: Field): boolean {
  return (
    typeof value === 'string' &&
    value.includes('\n') &&
    /(?:^|[._])(?:stack(?:_?trace)?|traceback|exc_info)$/i.test(path)
  );
}
